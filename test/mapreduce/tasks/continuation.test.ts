import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { advanceJob } from "../../../lib/mapreduce/advance.ts";
import { planJob } from "../../../lib/mapreduce/plan/begin.ts";
import { filesIn, folderWith } from "../../support/folders.ts";
import { callTask, contextOf, driveJob, loaderOf, newJobRef, specOf } from "../../support/jobs.ts";

const lines = range(40_000).map((number) => `${String(number).padStart(60, "0")}\n`);

/** Copies the input with no reducers. Each call of a task runs out of time after `beats(call)` beats. */
async function copyHurriedly(files, beats) {
  const root = folderWith(files);
  const context = contextOf({
    loadProgram: loaderOf({ map: (line, emit) => emit(line), reducers: 0 }),
    fleet: { kind: "threads", workers: 1, megabytes: 132 },
  });
  let calls = 0;
  const result = await driveJob(context, newJobRef(), specOf(root), (task) => {
    let left = beats(calls++);
    return callTask(context, task, { beat: () => left-- <= 0 });
  });
  return {
    ...result,
    calls,
    text: result.status === "succeeded" && Object.values(filesIn(join(root, "out"))).join(""),
  };
}

test.each([
  ["a plain file", { "in/a": lines.join("") }],
  ["a gzip file", { "in/a.gz": gzipSync(lines.join("")) }],
  [
    "small files that share a task",
    Object.fromEntries(range(100).map((n) => [`in/${100 + n}`, lines.slice(400 * n, 400 * n + 400).join("")])),
  ],
])("mappers that keep running out of time read each line of %s once", async (_, files) => {
  const { calls, text } = await copyHurriedly(files, () => 7001);
  expect(calls).toBeGreaterThan(5);
  expect(text === lines.join("")).toBe(true);
});

test("a gzip file that cannot be got through in time fails once, saying what to change", async () => {
  const { calls, message } = await copyHurriedly({ "in/a.gz": gzipSync(lines.join("")) }, (call) =>
    call === 0 ? 30_000 : 1,
  );
  expect([calls, message]).toEqual([2, expect.stringMatching(/a\.gz.*cut it into smaller files/)]);
});

test("a commit that runs out of time leaves its remaining parts to the next step, and _SUCCESS to the last", async () => {
  const root = folderWith({ "in/a": "a\n" });
  const context = contextOf({ loadProgram: loaderOf({ reducers: 70 }), deadline: 0 });
  const job = newJobRef();
  const published = [];
  for (let next = await planJob(context, job, specOf(root)); next.do === "tasks"; ) {
    for (const index of range(next.count)) await callTask(context, { job, stage: next.stage, index });
    const { kind } = next;
    next = await advanceJob(context, job, next.stage);
    if (kind === "reduce") published.push(Object.keys(filesIn(join(root, "out"))));
  }
  expect(published.map((names) => [names.length, names.includes("_SUCCESS")])).toEqual([
    [32, false],
    [64, false],
    [71, true],
  ]);
});
