// The commit over the real S3 client, where a staged file is an open upload.
import { expect, test } from "vitest";
import { range } from "../../lib/concurrently.ts";
import { examineOutput } from "../../lib/mapreduce/commit/fsck.ts";
import { planJob } from "../../lib/mapreduce/plan/begin.ts";
import { useProxiedStore } from "../store/s3/proxied.ts";
import { callTask, contextOf, driveJob, loaderOf, specOf } from "../support/jobs.ts";
import { MODEL_JOBS, modelOf } from "../support/model.ts";

const it = useProxiedStore();
const TEXTS = range(4).map((first) => `${range(40).slice(first).join(" ")}\n`);
const { files: WHOLE } = modelOf(MODEL_JOBS.count, TEXTS, 3);

async function setUp() {
  for (const [name, text] of TEXTS.entries()) await it.seed(`data/in/${name}`, Buffer.from(text));
  const context = contextOf({ store: it.store, loadProgram: loaderOf(MODEL_JOBS.count) });
  return { context, spec: specOf(it.at("data"), { "mapreduce.job.reduces": "3" }) };
}

const jobNamed = (name) => ({ records: it.at(`runs/${name}`), scratch: it.at(`scratch/${name}`) });
const examine = (context) => examineOutput(context, it.at("data/out"), it.at("receipts"));

async function output() {
  const entries = await it.store.list(it.at("data/out"));
  const texts = await Promise.all(entries.map(({ path }) => it.store.get(path)));
  return Object.fromEntries(entries.map(({ path }, index) => [path.split("/").at(-1), texts[index].toString()]));
}

test("a shuffle is M PUTs and M·R GETs, and the commit copies nothing", async () => {
  const { context, spec } = await setUp();
  await driveJob(context, jobNamed("a"), spec);
  const onRuns = it.proxy.requests.filter(({ key }) => key.includes("/a/runs/")).map(({ operation }) => operation);
  expect(onRuns).toEqual([...Array(4).fill("PutObject"), ...Array(12).fill("GetObject")]);
  expect(it.operations().filter((name) => /Copy/.test(name))).toEqual([]);
  expect(await output()).toEqual(WHOLE);
});

test("of three jobs that race for an output, one wins and the others are refused", async () => {
  const { context, spec } = await setUp();
  const results = await Promise.all(["a", "b", "c"].map((name) => driveJob(context, jobNamed(name), spec)));
  const refusal = expect.stringMatching(/is being written by|already exists/);
  expect(results.map(({ message }) => message).sort()).toEqual([refusal, refusal, undefined]);
  expect(await output()).toEqual(WHOLE);
});

test("the open uploads of a dead job are found, and the next job clears them away", async () => {
  const { context, spec } = await setUp();
  const dead = {
    ...spec,
    owner: { ...spec.owner, pid: 2 ** 30 },
    properties: { ...spec.properties, "mapreduce.job.reduces": "0" },
  };
  await planJob(context, jobNamed("dead"), dead);
  for (const index of range(2)) await callTask(context, { job: jobNamed("dead"), stage: 0, index });
  expect(await examine(context)).toMatchObject({ status: "missing", deadJobs: [{}], stagedFiles: 2 });

  await driveJob(context, jobNamed("next"), spec);
  expect(await examine(context)).toMatchObject({ status: "whole", deadJobs: [], stagedFiles: 0 });
  expect(await output()).toEqual(WHOLE);
  expect(await it.store.list(it.at("scratch"))).toEqual([]);
});

test("an object that is replaced during the job fails it by name", async () => {
  const { context, spec } = await setUp();
  const { message } = await driveJob(context, jobNamed("a"), spec, async (task) => {
    await it.seed("data/in/2", Buffer.from(TEXTS[2].toUpperCase().replace("2", "x")));
    return callTask(context, task);
  });
  expect(message).toContain(`${it.at("data/in/2")} was changed`);
  expect(await examine(context)).toMatchObject({ status: "missing", deadJobs: [], stagedFiles: 0 });
});
