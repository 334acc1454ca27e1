// `windrow run`, as a user meets it.

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { startWindrow, windrow } from "../support/command.ts";
import { filesIn, folderWith, project, shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";
import { action, jobFile, mapReduce, WORD_COUNT, workflowXml } from "../support/workflows.ts";

const counting = (properties = {}, before = "") => workflowXml([action("count", mapReduce(properties, before))]);
const application = (files = {}) =>
  folderWith({ "workflow.xml": counting(), "job.ts": WORD_COUNT, "in/a": "b a b\n", ...files });
const JOB = ["run", "job.ts", "--input", "in", "--output", "out"];
const COUNTED = { _SUCCESS: "", "part-r-00000": "a\t1\nb\t2\n" };

test("npm start shows the top words of the example, and leaves nothing behind", () => {
  const example = join(project, "examples/word-count");
  const before = filesIn(example);
  const words = before["input/haymaking.txt"].split(/\s+/);

  const { status, stdout } = spawnSync(process.execPath, [join(project, "scripts/start.js")], { encoding: "utf8" });

  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`Top words:\n +the +${words.filter((word) => word === "the").length}\n +and `));
  expect(filesIn(example)).toEqual(before);
});

test("Oozie's streaming example runs unchanged, and runs again over its own output", needs(SHARED), async () => {
  const root = folderWith();
  const examples = join(root, "user", userInfo().username, "examples");
  cpSync(shared("corpus/oozie/examples"), examples, { recursive: true });
  const lines = readFileSync(join(examples, "input-data/text/data.txt"), "utf8").replace(/\n$/, "").split("\n").length;

  for (const target of ["apps/streaming", "apps/streaming/job.properties"]) {
    const { status, stderr } = await windrow(["run", join(examples, target), "--root", root]);

    expect(status, stderr).toBe(0);
    expect(filesIn(join(examples, "output-data/streaming"))).toEqual({
      _SUCCESS: "",
      "part-00000": expect.stringMatching(new RegExp(`^ *${lines} +\\d+ +\\d+\t\n$`)),
    });
  }
});

test("--json prints one object, and nothing else goes to standard output", async () => {
  const job = jobFile(`map(line, emit) { console.log("chatter"); emit(line, 1); }`);
  const cwd = application({ "job.ts": job });

  const { status, stdout } = await windrow(["run", ".", "--json"], { cwd });

  expect(status).toBe(0);
  const counters = expect.objectContaining({
    "org.apache.hadoop.mapreduce.TaskCounter": expect.objectContaining({ MAP_INPUT_RECORDS: 1 }),
  });
  expect(JSON.parse(stdout)).toMatchObject({
    id: expect.stringMatching(/^\d{7}-\d{15}-oozie-\w{4}-W$/),
    name: "test",
    status: "SUCCEEDED",
    actions: [{ name: "count", type: "map-reduce", status: "OK", counters }],
  });
  expect(readdirSync(cwd).sort()).toEqual(["in", "job.ts", "out", "workflow.xml"]);
});

test("paths on the command line are plain text", async () => {
  const cwd = join(folderWith({ "a,[b] ${c}/job.ts": WORD_COUNT, "a,[b] ${c}/in/a": "b a b\n" }), "a,[b] ${c}");

  const { status, stderr } = await windrow(JOB, { cwd });

  expect(status, stderr).toBe(0);
  expect(filesIn(join(cwd, "out"))).toEqual(COUNTED);
});

test("--input, --output and --reducers reach a workflow from outside its root", async () => {
  const cwd = folderWith({ "a.txt": "b a\n", "b.txt": "b\n", "c.log": "c\n" });
  const args = ["run", join(project, "examples/word-count"), "--input", "*.txt", "--output", "out", "--reducers", "1"];

  expect((await windrow(args, { cwd })).status).toBe(0);
  expect(filesIn(join(cwd, "out"))).toEqual(COUNTED);
});

describe("what goes wrong ends with one message, the right status, and no output", () => {
  const THROWS = jobFile(`map(line) {\n  if (line === "bad") throw new Error("no good");\n}`);
  const throwing = { "job.ts": THROWS, "in/a": "fine\nbad\n" };
  const mapperError = /(?=.*in\/a)(?=.*offset 5).*Error: no good\n +at .*job\.ts:3:\d+/s;
  const deleting = (path) => ({ "workflow.xml": counting({}, `<prepare><delete path="${path}"/></prepare>`) });

  test.each([
    ["a job's missing input", [...JOB.with(3, "nowhere")], {}, 2, /nowhere/],
    [
      "a workflow's missing input",
      ["run", "."],
      { "workflow.xml": counting({ "mapred.input.dir": "/nowhere" }) },
      1,
      /nowhere/,
    ],
    ["a job's existing output", JOB, { "out/mine": "kept" }, 2, /out already exists/],
    ["a workflow's existing output", ["run", "."], { "out/mine": "kept" }, 1, /out already exists/],
    [
      "malformed XML",
      ["run", "."],
      { "workflow.xml": counting().replace("</action>", "") },
      2,
      /workflow.xml:\d+:\d+: /,
    ],
    [
      "an undefined variable",
      ["run", "."],
      { "workflow.xml": counting({ a: "${lost}" }) },
      2,
      /workflow.xml:3:\d+: .*lost/,
    ],
    ["a job's mapper that throws", JOB, throwing, 1, mapperError],
    ["a workflow's mapper that throws", ["run", "."], throwing, 1, mapperError],
    ["a job file that does not parse", ["run", "."], { "job.ts": "export default {" }, 2, /job.ts:1:\d+: /],
    ["a job with no input named", ["run", "job.ts"], {}, 2, /--input PATH/],
    ["a missing target", ["run", "nothing"], {}, 2, /nothing does not exist/],
    ["an --input that the workflow does not use", ["run", ".", "--input", "in"], {}, 2, /does not use/],
    ["deleting the root", ["run", "."], deleting("hdfs://host/"), 1, /is the root itself/],
    ["deleting above the root", ["run", "."], deleting("/.."), 1, /climbs out of the root/],
    [
      "--output naming the user's own files",
      ["run", join(project, "examples/word-count"), "--output", "in"],
      {},
      2,
      /not the output of a job/,
    ],
  ])("%s", async (_, args, files, expectedStatus, message) => {
    const cwd = application(files);
    const before = { files: filesIn(cwd), names: readdirSync(cwd) };

    const { status, stdout, stderr } = await windrow(args, { cwd });

    expect({ status, stdout }, stderr).toEqual({ status: expectedStatus, stdout: "" });
    expect(stderr.match(new RegExp(message, `${message.flags}g`)), stderr).toHaveLength(1);
    expect(stderr).not.toMatch(/dist\/|node:internal/);
    expect({ files: filesIn(cwd), names: readdirSync(cwd) }).toEqual(before);
  });
});

test("Ctrl-C kills the run, and takes back what it has written", async () => {
  const began = join(folderWith(), "began");
  const job = jobFile(
    `async reduce() { (await import("node:fs")).writeFileSync(${JSON.stringify(began)}, ""); for (;;); }`,
  );
  const cwd = application({ "job.ts": job });
  const { child, finished } = startWindrow([...JOB, "--json"], { cwd });
  await vi.waitFor(() => expect(existsSync(began)).toBe(true), { timeout: 60_000 });

  child.kill("SIGINT");

  const { status, stdout } = await finished;
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ status: "KILLED", actions: [{ status: "KILLED" }] });
  expect(readdirSync(cwd).sort()).toEqual(["in", "job.ts", "workflow.xml"]);
  expect(readdirSync(join(process.env.WINDROW_HOME, "scratch"))).toEqual([]);
});
