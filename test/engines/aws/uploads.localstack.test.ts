import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { Lambda } from "@aws-sdk/client-lambda";
import { S3 } from "@aws-sdk/client-s3";
import { expect, test, vi } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { watchRun } from "../../../lib/workflows/runs/control.ts";
import { RunFolder } from "../../../lib/workflows/runs/run-folder.ts";
import { shared } from "../../support/folders.ts";
import { wordCountOf } from "../../support/model.ts";
import { needs, SHARED } from "../../support/needs.ts";
import { bucketFolderWith, eventually, objectsIn, stack, store } from "../../support/stack.ts";

const s3 = new S3({ forcePathStyle: true });
const lambda = new Lambda();
const engine = await openEngine({ stack: stack.name });

/** Keeps this file's uploads apart from those of an earlier run on the same LocalStack. */
const folder = randomUUID();

const upload = (key, Body) => s3.putObject({ Bucket: stack.bucket, Key: `uploads/${folder}/${key}`, Body });
const resultOf = (key) => objectsIn(`s3://${stack.bucket}/results/${folder}/${key}`);
const expectCounted = (key, text) => eventually(async () => expect(await resultOf(key)).toEqual(wordCountOf(text, 3)));

/** Every run that an upload of `key` has started. */
async function runsFor(key) {
  const ids = (await store.list(`${engine.home}/runs`)).map(({ path }) => path.split("/").at(-1));
  const submissions = await Promise.all(ids.map((id) => new RunFolder(engine, id).submission()));
  return ids.filter((_, index) => submissions[index].properties.uploadKey === `uploads/${folder}/${key}`);
}

const expectOver = (id) =>
  eventually(async () => expect((await watchRun(engine, id, 0)).status).toMatch(/SUCCEEDED|KILLED/));

async function invokeStart(event) {
  const FunctionName = stack.outputs.WordCountStart;
  return JSON.parse(
    (await lambda.invoke({ FunctionName, Payload: JSON.stringify(event) })).Payload.transformToString(),
  );
}

/** Hands the start function an event, as EventBridge would, and gives the ids of the runs that it answers with. */
async function deliver(key, etag, sequencer = "01") {
  const object = { key: `uploads/${folder}/${key}`, etag: JSON.parse(etag), sequencer };
  const detail = { bucket: { name: stack.bucket }, object };
  const event = { id: randomUUID(), "detail-type": "Object Created", time: "2026-01-01T00:00:00Z", detail };
  return (await invokeStart(event)).runs;
}

test("an upload of the Bible gives its word count under results/", needs(SHARED), async () => {
  const bible = readFileSync(shared("corpus/text/bible-kjv.txt"), "utf8");
  await upload("bible.txt", bible);
  await expectCounted("bible.txt", bible);
});

test("a key is taken as it stands, and not as an encoding, a list, a glob or a variable", async () => {
  const keys = ["a b+c%20d 100% é#.txt", "${mapreduce.job.reduces}/x,y [1]*{a,b}\\n? "];
  await Promise.all(keys.map((key, index) => upload(key, `key number${index}`)));
  for (const [index, key] of keys.entries()) await expectCounted(key, `key number${index}`);
});

test("an event that is delivered again starts no second run", async () => {
  const { ETag } = await upload("twice", "once");
  await expectCounted("twice", "once");

  const answers = await Promise.all([deliver("twice", ETag), deliver("twice", ETag)]);
  await expectOver(answers[0][0]);
  answers.push(await deliver("twice", ETag));

  expect(new Set(answers.flat()).size).toBe(1);
  // One for the upload's own event, and one for this test's.
  expect(await runsFor("twice")).toHaveLength(2);
  expect((await watchRun(engine, answers[0][0], 0)).status).toBe("SUCCEEDED");
  await expectCounted("twice", "once");
});

test("the last upload wins, though the run of an earlier one still holds the output", async () => {
  await upload("again", "first upload");
  const claim = `s3://${stack.bucket}/results/${folder}/.again.windrow/claim-0.json`;
  await vi.waitFor(async () => expect(await store.get(claim)).toBeDefined(), { timeout: 120_000, interval: 20 });
  await upload("again", "second");

  await eventually(async () => expect(await runsFor("again")).toHaveLength(2));
  for (const id of await runsFor("again")) await expectOver(id);

  expect(await resultOf("again")).toEqual(wordCountOf("second", 3));
  expect(await store.get(claim)).toBeUndefined();
});

test("a folder marker starts no run", async () => {
  const { ETag } = await upload("marked/", Buffer.alloc(0));
  expect(await deliver("marked/", ETag)).toEqual([]);
});

test("the start function runs its workflow with the properties that it is sent, and refuses anything else", async () => {
  const data = await bucketFolderWith({ in: "b a b" });

  const { runs } = await invokeStart({ properties: { input: `${data}/in`, output: `${data}/out`, reducers: "1" } });

  await expectOver(runs[0]);
  expect(await objectsIn(`${data}/out`)).toEqual(wordCountOf("b a b", 1));
  expect(await invokeStart({ input: `${data}/in` })).toMatchObject({ errorType: "Refusal" });
});
