import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { planJob } from "../../../lib/mapreduce/plan/begin.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { faultyStore } from "../../simulation/faulty-store.ts";
import { MemoryStore } from "../../simulation/memory-store.ts";
import { filesIn, folderWith } from "../../support/folders.ts";
import { callTask, contextOf, driveJob, loaderOf, newJobRef, runJob, SPLIT_SIZE, specOf } from "../../support/jobs.ts";
import { MODEL_JOBS, modelOf } from "../../support/model.ts";

const counting = contextOf({ loadProgram: loaderOf(MODEL_JOBS.count) });

/** Runs a word count in which every one of 16 mappers has something for every one of 9 reducers. */
async function shuffleCalls(properties) {
  const calls = { write: 0, read: 0 };
  const store = faultyStore(fileStore, ({ method, path }, perform) => {
    if (path.includes("/runs/") && method in calls) calls[method]++;
    return perform();
  });
  const text = `${range(100).join(" ")}\n`;
  const inputs = Object.fromEntries(range(16).map((name) => [name, text]));
  const { files } = await runJob(MODEL_JOBS.count, inputs, { "mapreduce.job.reduces": "9", ...properties }, { store });
  expect(files).toEqual(modelOf(MODEL_JOBS.count, Object.values(inputs), 9).files);
  return calls;
}

test("a shuffle is M writes and M·R reads", async () => {
  expect(await shuffleCalls({})).toEqual({ write: 16, read: 16 * 9 });
});

test("with a merge stage of B bands, it is M + B writes and M·B + R reads", async () => {
  expect(await shuffleCalls({ "windrow.merge.band": "3" })).toEqual({ write: 16 + 3, read: 16 * 3 + 9 });
});

test("10,000 small files make under a hundred tasks", async () => {
  const store = new MemoryStore();
  for (const name of range(10_000)) await store.put(`/data/in/${name}`, Buffer.from("a line\n"));
  const { count } = await planJob({ ...counting, store }, newJobRef("/home"), specOf("/data"));
  expect(count).toBe(Math.ceil(10_000 / 127));
});

test.each(["0", "2"])("with %s reducers, the output cannot tell that files shared a task", async (reducers) => {
  const inputs = Object.fromEntries(range(150).map((name) => [name, `k${name % 7} ${name}\n`.repeat(name % 3)]));
  const run = (pack) => runJob(MODEL_JOBS.regroup, inputs, { "mapreduce.job.reduces": reducers, "windrow.pack": pack });
  const [packed, apart] = [await run("true"), await run("false")];
  expect(packed.files).toEqual(apart.files);
  expect(apart.usage.tasks - packed.usage.tasks).toBe(148);
});

test("a hot key is named in the summary", async () => {
  const input = { a: `${"hot\n".repeat(20_000)}${range(5000).join("\n")}` };
  const { notes } = await runJob({ ...MODEL_JOBS.regroup, reducers: 2 }, input);
  expect(notes).toEqual([expect.stringContaining('Hot key: "hot" has 20000 of the 25000')]);
});

test("a total order gives the reducers even shares, also of an input that is sorted already", async () => {
  const input = {
    a: range(100_000)
      .map((number) => `${1e6 + number}\n`)
      .join(""),
  };
  const { files } = await runJob({ order: "total", reducers: 4 }, input);
  const shares = Object.values(files)
    .slice(1)
    .map((part) => part.length / input.a.length);
  expect(shares).toEqual(range(4).map(() => expect.closeTo(0.25, 1)));
});

test("an input that is replaced during the job fails it by name", async () => {
  const root = folderWith({ "in/a": "old\n" });
  const { message } = await driveJob(counting, newJobRef(), specOf(root), (task) => {
    writeFileSync(join(root, "in/a"), "newer\n");
    return callTask(counting, task);
  });
  expect(message).toBe(`The map task 0 failed: ${root}/in/a was changed while the job was reading it.`);
  expect(readdirSync(root)).toEqual(["in"]);
});

test("an output that exists is refused and left alone, even an empty one", async () => {
  const root = folderWith({ "in/a": "a\n" });
  mkdirSync(join(root, "out"));
  await expect(planJob(counting, newJobRef(), specOf(root))).rejects.toMatchObject({ name: "Refusal" });
  expect(readdirSync(root)).toEqual(["in", "out"]);
});

test("an empty input folder gives empty parts", async () => {
  const root = folderWith({ "in/_SUCCESS": "" });
  await driveJob(counting, newJobRef(), specOf(root));
  expect(filesIn(join(root, "out"))).toEqual({ "part-r-00000": "", _SUCCESS: "" });
});

test.each([
  [{ "mapreduce.job.reduces": "100001" }, "It must be from 0 to 100000"],
  [{ [SPLIT_SIZE]: "1" }, "more than 1,000,000 splits"],
  [{ "mapreduce.map.maxattempts": "many" }, "not a whole number"],
  [{ "windrow.max-cost": "0.0000001" }, "above --max-cost"],
])("%j is refused before anything is written", async (properties, message) => {
  const root = folderWith({ "in/a": "a".repeat(1_100_000) });
  await expect(planJob(counting, newJobRef(), specOf(root, properties))).rejects.toMatchObject({
    name: "Refusal",
    message: expect.stringContaining(message),
  });
  expect(readdirSync(root)).toEqual(["in"]);
});
