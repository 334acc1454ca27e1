import { expect, test } from "vitest";
import { bucketFolderWith, objectsIn, onStack, stack } from "../../support/stack.ts";
import { action, jobFile, mapReduce, workflowXml } from "../../support/workflows.ts";
import { jobSuite } from "./suite.ts";

const run = jobSuite({
  command: onStack,
  place: bucketFolderWith,
  read: objectsIn,
  async uploadedFor(id) {
    const records = await objectsIn(`s3://${stack.bucket}/_windrow/runs/${id}`);
    const [application] = /_windrow\/apps\/\w+/.exec(Object.values(records).join());
    return { ...records, ...(await objectsIn(`s3://${stack.bucket}/${application}`)) };
  },
});

test("a job's file may be in S3", async () => {
  const folder = await bucketFolderWith({ "users.csv": "in S3" });
  const job = `import { readFileSync } from "node:fs";
    ${jobFile(`files: { users: "${folder}/users.csv" }, map: (_, emit, c) => emit(readFileSync(c.sideFile("users"), "utf8"))`)}`;
  expect((await run({ "job.ts": job }, "job.ts", "a\n")).lines).toEqual(["in S3"]);
});

test("a job that only the run can name is bundled, and a broken file beside it does no harm", async () => {
  const properties = {
    "windrow.job": "${concat(kind, '')}.ts",
    "mapred.input.dir": "${input}",
    "mapred.output.dir": "${output}",
  };
  const files = {
    "workflow.xml": workflowXml([action("job", mapReduce(properties))]),
    "upper.ts": "export default { map: (line, emit) => emit(line.toUpperCase()) };",
    "broken.ts": 'import "./missing.ts"; export default {};',
  };
  expect((await run(files, ".", "a\n", ["-D", "kind=upper"])).lines).toEqual(["A"]);
  expect((await run(files, ".", "a\n", ["-D", "kind=broken"])).said).toContain("Could not resolve");
});

test.each([
  ['new URL(".env", import.meta.url)', "job.ts:2: .env is where secrets are kept"],
  ["new URL(line, import.meta.url)", "job.ts:2: windrow cannot tell which file this is"],
])("a job that reads %s is refused", async (url, message) => {
  const { status, said } = await run(
    { "job.ts": jobFile(`map: (line, emit) => emit(String(${url}))`), ".env": "" },
    "job.ts",
    "a\n",
  );
  expect({ status, said }).toEqual({ status: 2, said: expect.stringContaining(message) });
});
