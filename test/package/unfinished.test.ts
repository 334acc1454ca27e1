// Work that a release left unfinished can be finished, or called off. Add a sample, and never edit one.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { abortJob } from "../../lib/mapreduce/commit/commit.ts";
import { examineOutput } from "../../lib/mapreduce/commit/fsck.ts";
import { jobProgress } from "../../lib/mapreduce/progress.ts";
import { project } from "../support/folders.ts";
import { freeze, thaw } from "./freeze.ts";
import { JOB, OUTPUT, WORK } from "./unfinished-work.ts";

const released = join(project, "test/package/released");
const samples = readdirSync(released)
  .filter((name) => name.startsWith("unfinished-"))
  .map((name) => [name, JSON.parse(readFileSync(join(released, name), "utf8"))]);

const outputIn = (store) => Object.values(store.contentOf(OUTPUT)).join("");

describe.each(samples)("%s", (_, sample) => {
  const stops = Object.entries(sample).flatMap(([name, { moments }]) =>
    moments.map((record, moment) => ({ name, record, ...WORK[name], stopped: () => thaw(sample[name], moment) })),
  );

  test.each(stops)("$name is finished from $record", async ({ stopped, run, gives, isJob }) => {
    const store = stopped();
    await jobProgress(store, JOB);
    await run(store);
    expect(outputIn(store)).toBe(gives);
    if (!isJob) return;
    const health = { status: "whole", hasReceipt: true, deadJobs: [], stagedFiles: 0 };
    expect(await examineOutput({ store }, OUTPUT, JOB.receipts)).toMatchObject(health);
  });

  test.each(stops.filter(({ isJob }) => isJob))("$name is called off at $record", async ({ stopped, gives }) => {
    const store = stopped();
    const wasSealed = store.files.has(`${OUTPUT}/_SUCCESS`);
    const { status } = await abortJob(store, JOB, "Called off.");
    expect([status, outputIn(store), store.uploads.size]).toEqual(
      wasSealed ? ["succeeded", gives, 0] : ["failed", "", 0],
    );
  });
});

test.each(Object.keys(WORK))("%s stores no kind of record that is not in a sample", async (name) => {
  const frozen = samples.flatMap(([, sample]) => sample[name]?.moments ?? []);
  expect((await freeze(WORK[name])).moments.filter((record) => !frozen.includes(record))).toEqual([]);
});
