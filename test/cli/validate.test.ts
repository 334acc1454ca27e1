import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { program } from "../programs/hog/programs.ts";
import { windrow } from "../support/command.ts";
import { folderWith, shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";
import { action, mapReduce, workflowXml } from "../support/workflows.ts";

const spark = '<spark xmlns="uri:oozie:spark-action:1.0"><master/><name/><jar/></spark>';
const usesVariable = workflowXml([action("a", '<fs><mkdir path="${dir}"/></fs>')]);

const cwd = folderWith({
  "apps/broken/flow.xml": Buffer.from("\uFEFF<!-- <a> -->\n<workflow-app>\n<start>\n</workflow-app>", "utf16le"),
  "apps/custom/workflow.xml": workflowXml([action("a", spark)]),
  "apps/custom/actions/spark.ts": "",
  "apps/lost/workflow.xml": workflowXml([action("a", "<fs/>", { ok: "edn" })]),
  "apps/plain/workflow.xml": usesVariable,
  "apps/plain/job.properties": "dri=/a",
  "apps/plain/pom.xml": "<project><unclosed></project>",
  "apps/spark/workflow.xml": workflowXml([action("a", spark)]),
  "apps/.git/workflow.xml": "",
  "alone.xml": usesVariable,
  "azure.xml": workflowXml([action("a", '<fs><move source="s3a://b/a" target="wasb://c/${d}"/></fs>')]),
  "defaults/workflow.xml": workflowXml([action("a", "<fs/>", { ok: "b" })]),
  "defaults/config-default.xml": "<configuration>",
  "empty/notes.txt": "",
});
const validate = (...args) => windrow(["validate", ...args], { cwd });

test("a folder of applications gets a migration report", async () => {
  const { status, stdout } = await validate("apps");
  expect(status).toBe(2);
  expect(stdout.split("\n")).toEqual([
    expect.stringMatching(/^apps\/broken\/flow.xml:4:15: malformed XML: <start>/),
    'apps/lost/workflow.xml:3:28: action "a" goes to "edn", which is not a node. Did you mean "end"? (E0708)',
    expect.stringMatching(/^apps\/plain\/workflow.xml:3:\d+: warning: the variable "dir" is not defined/),
    expect.stringMatching(/^apps\/spark\/workflow.xml:3:23: action "a" is a spark action.*defineAction/),
    "",
    "invalid     apps/broken/flow.xml  (E0700)",
    "valid       apps/custom/workflow.xml",
    "invalid     apps/lost/workflow.xml  (E0708)",
    "valid       apps/plain/workflow.xml",
    "cannot run  apps/spark/workflow.xml  (spark)",
    "",
    "5 definitions: 2 valid, 1 cannot run, 2 invalid.",
    "",
  ]);
});

test.each([
  [["alone.xml"], 0, []],
  [["azure.xml"], 3, ["UNSUPPORTED"]],
  [["apps/plain", "apps/spark"], 3, ["E0723"]],
  [["apps/plain/job.properties"], 2, ["EL_ERROR"]],
  [["alone.xml", "--config", "apps/plain/job.properties", "-D", "dir=/a"], 0, []],
  [["defaults"], 2, ["E0700", "E0708"]],
])("validate %j exits with %i", async (args, expected, codes) => {
  const { status, stdout } = await validate(...args, "--json");
  const position = { file: expect.any(String), line: expect.any(Number), column: expect.any(Number) };
  expect(JSON.parse(stdout).problems).toMatchObject(codes.map((code) => ({ ...position, code })));
  expect(status).toBe(expected);
});

test("job files are compiled, whether a workflow names them or the command line does", async () => {
  const naming = (job) => workflowXml([action("a", mapReduce({ "windrow.job": job }))]);
  const files = { "bad.hog": program({ main: "f()" }), "bad.ts": "export default (", "good.hog": program({}) };
  const workflows = ["bad.hog", "bad.ts", "gone.ts", "good.hog", "/in/the/root.ts"].map((job, n) => [
    `${n}.xml`,
    naming(job),
  ]);
  const cwd = folderWith({ ...files, "loose.hog": files["bad.hog"], ...Object.fromEntries(workflows) });
  const { status, stdout } = await windrow(["validate", ".", "loose.hog", "--json"], { cwd });
  expect(status).toBe(2);
  expect(JSON.parse(stdout).problems).toMatchObject([
    { file: "bad.hog", line: 4, column: 9, code: "FunctionNotDefinedError" },
    { file: "1.xml", code: "JOB_FILE", message: expect.stringContaining("bad.ts:1:17: Unexpected end of file") },
    { file: "2.xml", code: "JOB_FILE", message: expect.stringContaining("gone.ts does not exist") },
    { file: "loose.hog", line: 4 },
  ]);
});

test("a folder with no definition is not called valid", async () => {
  expect(await validate("empty")).toMatchObject({ status: 2, stderr: expect.stringContaining("holds no workflow") });
});

describe("the definitions of Oozie's own tests and examples", needs(SHARED), () => {
  const report = async (cwd, ...args) => JSON.parse((await windrow(["validate", "--json", ...args], { cwd })).stdout);

  test("every definition gets Oozie's verdict and code", async () => {
    const folder = shared("corpus/oozie/definitions");
    const rows = readFileSync(`${folder}/verdicts.tsv`, "utf8")
      .split("\n")
      .map((line) => line.split("\t"));
    const definitions = rows.slice(1, -1);
    const { problems } = await report(folder, ...definitions.map(([file]) => file));

    expect(definitions).toHaveLength(85);
    for (const [file, , verdict, code, , passesXsd] of definitions) {
      const own = problems.filter((problem) => problem.file === file);
      const isInvalid = own.some(({ kind }) => kind === "invalid");
      expect(isInvalid, file).toBe(verdict === "invalid" || passesXsd === "no");
      if (code)
        expect(
          own.map((problem) => problem.code),
          file,
        ).toContain(code);
    }
  });

  test("the check of forks can be turned off", async () => {
    const args = ["invalid/wf-invalid-fork.xml", "-D", "oozie.wf.validate.ForkJoin=false"];
    const { problems } = await report(shared("corpus/oozie/definitions"), ...args);
    expect(problems.filter(({ kind }) => kind === "invalid")).toEqual([]);
  });

  test("no example is invalid", async () => {
    const { problems, definitions } = await report(shared("corpus/oozie"), "examples", "o2a");
    expect(problems.filter(({ kind }) => kind === "invalid")).toEqual([]);
    expect(definitions).toContainEqual({ file: "examples/apps/sqoop/workflow.xml", verdict: "cannot run" });
    expect(definitions).toContainEqual({ file: "examples/apps/distcp/workflow.xml", verdict: "valid" });
  });
});
