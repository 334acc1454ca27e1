import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runJob, SPLIT_SIZE, TASK_COUNTERS } from "../support/jobs.ts";
import { byBytes, linesOf, MODEL_JOBS, modelOf } from "../support/model.ts";

const piece = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom("a", "b", "ab", "é", "😀", "\uffff", "\0", " ", " ", "\n") },
  { weight: 2, arbitrary: fc.constantFrom("\r", "\r\n", "a shared prefix-", "x".repeat(200)) },
);
const texts = fc.array(fc.string({ unit: piece, maxLength: 300, size: "max" }), { minLength: 1, maxLength: 3 });
const tuning = fc.record({
  [SPLIT_SIZE]: fc.integer({ min: 150, max: 3000 }).map(String),
  "windrow.sort.buffer.bytes": fc.constantFrom("64", "300", "2000", "1000000"),
  "windrow.merge.fan-in": fc.constantFrom("2", "3", "48"),
  "windrow.merge.band": fc.constantFrom("1", "1", "2", "3"),
  "mapreduce.map.output.compress": fc.constantFrom("false", "true"),
  "mapreduce.map.output.compress.codec": fc.constantFrom("deflate", "lz4", "snappy"),
});
const reducerCounts = fc.integer({ min: 1, max: 5 });

async function run(job, inputs, properties) {
  const { status, message, root, files, counters } = await runJob(job, { ...inputs }, properties);
  expect({ status, message }).toEqual({ status: "succeeded" });
  expect(readdirSync(root)).toEqual(["in", "out"]);
  return { files, counters: counters[TASK_COUNTERS] };
}

test.each(Object.keys(MODEL_JOBS))("%s gives the model's files and counters, however it is cut up", async (name) => {
  const property = fc.asyncProperty(texts, tuning, reducerCounts, async (inputs, properties, reducers) => {
    const expected = modelOf(MODEL_JOBS[name], inputs, reducers);
    const actual = await run(MODEL_JOBS[name], inputs, { ...properties, "mapred.reduce.tasks": String(reducers) });
    expect(actual.files).toEqual(expected.files);
    expect(actual.counters).toMatchObject(expected.counters);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

const joined = (files) => Object.values(files).join("");
const terminated = (lines) => lines.map((line) => `${line}\n`).join("");

test("a total order sorts the parts as a whole", async () => {
  const property = fc.asyncProperty(texts, tuning, reducerCounts, async (inputs, properties, reducers) => {
    const { files } = await run({ order: "total", reducers }, inputs, properties);
    expect(Object.keys(files)).toHaveLength(reducers + 1);
    expect(joined(files)).toBe(terminated(inputs.flatMap(linesOf).sort(byBytes)));
  });
  await fc.assert(property, { seed: 2, numRuns: 30 });
});

test("with no reducers, the parts hold every line once, in the input's order", async () => {
  const property = fc.asyncProperty(texts, tuning, async (inputs, properties) => {
    const { files } = await run({ map: (line, emit) => emit(line), reducers: 0 }, inputs, properties);
    expect(joined(files)).toBe(terminated(inputs.flatMap(linesOf)));
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});
