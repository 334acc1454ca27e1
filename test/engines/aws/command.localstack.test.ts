import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SFN } from "@aws-sdk/client-sfn";
import validate from "asl-validator";
import { expect, test } from "vitest";
import { getRecord } from "../../../lib/store/records.ts";
import { RunRecord } from "../../../lib/workflows/runs/records.ts";
import { startWindrow, windrow } from "../../support/command.ts";
import { folderWith, project, shared } from "../../support/folders.ts";
import { wordCountOf } from "../../support/model.ts";
import { needs, SHARED } from "../../support/needs.ts";
import { bucketFolderWith, eventually, objectsIn, onStack, stack, store } from "../../support/stack.ts";
import { action, jobFile, mapReduce, workflowXml } from "../../support/workflows.ts";

const sfn = new SFN();
const example = join(project, "examples/word-count");

async function executionOf(id) {
  const { owner } = await getRecord(store, `s3://${stack.bucket}/_windrow/runs/${id}/run.json`, RunRecord);
  return sfn.describeExecution({ executionArn: owner.arn });
}

test("a workflow that was never deployed counts the Bible in more than 40 splits", needs(SHARED), async () => {
  const bible = readFileSync(shared("corpus/text/bible-kjv.txt"), "utf8");
  const data = await bucketFolderWith({ bible });
  const settings = {
    "mapred.input.dir": "${input}",
    "mapred.output.dir": "${output}",
    "mapred.reduce.tasks": 3,
    "mapred.max.split.size": Math.floor(Buffer.byteLength(bible) / 42),
  };
  const app = folderWith({
    "workflow.xml": workflowXml([action("never-deployed", mapReduce(settings))]),
    "job.ts": readFileSync(join(example, "job.ts")),
  });
  const paths = ["--input", `${data}/bible`, "--output", `${data}/out`];

  const { status, stdout, stderr } = await onStack(["run", app, ...paths, "--workers", "4", "--json"]);

  expect(status, stderr).toBe(0);
  expect(await objectsIn(`${data}/out`)).toEqual(wordCountOf(bible, 3));
  const { id, actions } = JSON.parse(stdout);
  expect(actions[0].counters["org.apache.hadoop.mapreduce.JobCounter"].TOTAL_LAUNCHED_MAPS).toBe(42);

  const { definition } = await sfn.describeStateMachine({ stateMachineArn: (await executionOf(id)).stateMachineArn });
  expect(validate(JSON.parse(definition)).errors).toEqual([]);
  const scratch = await store.list(`s3://${stack.bucket}/_windrow/scratch`);
  expect(scratch.filter(({ path }) => path.includes(id))).toEqual([]);
});

test("a Python program runs on the Python function, with Node from its layer", async () => {
  const data = await bucketFolderWith({ in: "b\na\n" });
  const script = `#!/usr/bin/env python3
import os, sys
for line in sys.stdin:
    print(line.strip() + "\\t" + os.environ["AWS_LAMBDA_FUNCTION_NAME"].rsplit("-")[-1])
`;
  const file = join(folderWith({ "tag.py": script }), "tag.py");
  const job = ["-input", `${data}/in`, "-output", `${data}/out`, "-file", file, "-mapper", "python3 tag.py"];

  const { status, stderr } = await onStack(["streaming", ...job, "-reducer", "cat"]);

  expect(status, stderr).toBe(0);
  expect(await objectsIn(`${data}/out`)).toEqual({ "part-00000": "a\tpython\nb\tpython\n", _SUCCESS: "" });
});

test("Ctrl-C stops the execution, and aborts its job", async () => {
  const data = await bucketFolderWith({ in: "a\n" });
  const job = join(
    folderWith({ "job.ts": jobFile("map: () => new Promise((done) => setTimeout(done, 8000))") }),
    "job.ts",
  );
  const paths = ["--input", `${data}/in`, "--output", `${data}/out`];
  const { child, finished } = startWindrow(["run", job, ...paths, "--json", "--stack", stack.name]);
  await eventually(async () => expect(await store.stat(`${data}/.out.windrow`)).toBeDefined());

  child.kill("SIGINT");

  const { status, stdout } = await finished;
  const run = JSON.parse(stdout);
  expect([status, run.status]).toEqual([1, "KILLED"]);
  // LocalStack calls an execution FAILED if it is stopped inside a Map. One that was left to run would close the run.
  await eventually(async () => expect((await executionOf(run.id)).status).not.toBe("RUNNING"));
  const { events } = await sfn.getExecutionHistory({ executionArn: (await executionOf(run.id)).executionArn });
  expect(events.map((event) => event.stateEnteredEventDetails?.name)).not.toContain("(run): close");
  await eventually(async () => expect(await objectsIn(data)).toEqual({ in: "a\n" }));
});

test.each([
  ["Nowhere", /There is no stack Nowhere in us-east-1/],
  ["CDKToolkit", /The stack CDKToolkit has no Windrow construct/],
])("--stack %s is refused", async (name, message) => {
  const { status, stderr } = await windrow(["run", example, "--stack", name]);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
