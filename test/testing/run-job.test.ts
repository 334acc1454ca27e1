import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { defineJob } from "../../lib/index.ts";
import { runJob } from "../../lib/testing/index.ts";
import { folderWith } from "../support/folders.ts";
import { TASK_COUNTERS } from "../support/jobs.ts";

test("keys sort by their type, values keep their order, and counters are Hadoop's and the job's", async () => {
  const job = defineJob({
    map(line, emit, context) {
      context.count("lines", "seen");
      emit(line.length, line);
    },
    reduce: (length, lines, emit) => emit(length, [...lines].join()),
  });
  const { lines, counters } = await runJob(job, ["zz", "0123456789", "aa", ""]);
  expect(lines).toEqual(["0\t", "2\tzz,aa", "10\t0123456789"]);
  expect(counters).toMatchObject({ lines: { seen: 4 }, [TASK_COUNTERS]: { REDUCE_INPUT_GROUPS: 3 } });
});

test("reduce is given several folds of a key, as it is on a large input", async () => {
  const job = defineJob({
    map: (line, emit) => emit(line, 1),
    combine: (a, b) => a + b,
    reduce: (key, folds, emit) => emit(key, [...folds]),
  });
  expect((await runJob(job, Array(5).fill("a"))).lines).toEqual(["a\t[3,2]"]);
});

test("no lines give no lines", async () => {
  expect((await runJob(defineJob({}), [])).lines).toEqual([]);
});

test("files have the names that they are given, and the job sees its properties and side files", async () => {
  const side = join(folderWith({ words: "" }), "words");
  const job = defineJob({
    map: (_, emit, { file, properties, sideFile }) => emit(file.split("/").at(-1), [properties.day, sideFile("stop")]),
  });
  const options = { properties: { day: "monday" }, sideFiles: { stop: side } };
  const { lines } = await runJob(job, { "a[1],b.txt": ["x"], "year=2026": ["y"] }, options);
  expect(lines).toEqual([`a[1],b.txt\t["monday","${side}"]`, `year=2026\t["monday","${side}"]`]);
});

test("named inputs are parsed by their formats, and named and binary outputs are read back", async () => {
  const job = defineJob({
    inputs: { people: "csv", visits: "jsonl" },
    output: { format: "parquet", columns: { name: "string", visits: "integer" } },
    outputs: { absent: "text" },
    map: { people: ({ name }, emit) => emit(name, 0), visits: ({ by }, emit) => emit(by, 1) },
    reduce(name, [, ...visits], emit, context) {
      if (visits.length > 0) emit({ name, visits: visits.length });
      else context.emitTo("absent", name);
    },
  });
  const result = await runJob(job, { people: ["name", "a", "b"], visits: ['{"by":"a"}', '{"by":"a"}'] });
  expect(result).toMatchObject({ lines: ['{"name":"a","visits":2}'], outputs: { absent: ["b"] } });
});

test("a job that throws is called once, fails with its own stack, and leaves no files", async () => {
  const temporary = folderWith();
  vi.stubEnv("TMPDIR", temporary);
  const map = vi.fn(() => JSON.parse("not JSON"));
  await expect(runJob(defineJob({ map }), ["x"])).rejects.toThrow(/SyntaxError.*run-job\.test\.ts/s);
  vi.unstubAllEnvs();
  expect(map).toHaveBeenCalledOnce();
  expect(readdirSync(temporary)).toEqual([]);
});

test.each([
  [{ mapp() {} }, ["x"], '"mapp" is not part of a job'],
  [{ map: (_, emit) => emit("k", new Map()) }, ["x"], "Map"],
  [{}, "one line", "an array of lines"],
  [{}, { "../x": ["x"] }, "cannot be the name of an input"],
])("what the engine would refuse is refused: %#", async (job, input, message) => {
  await expect(runJob(job, input)).rejects.toThrow(message);
});

const ROWS = [
  { city: "Cork, IE", sales: 2 },
  { city: "Lima", sales: 3.5 },
];
const COLUMNS = { city: "string", sales: "number" };

test.each([
  "jsonl",
  "parquet",
  "avro",
  { format: "jsonl", header: true, delimiter: ";" },
  { format: "parquet", columns: COLUMNS },
  { format: "csv", columns: COLUMNS },
  { format: "csv", columns: COLUMNS, header: false, separator: ";" },
])("a job that reads %j is given the rows of its test", async (input) => {
  const seen = [];
  await runJob({ input, map: (row) => void seen.push({ ...row }) }, ROWS);
  await runJob({ inputs: { sales: input }, map: { sales: (row) => void seen.push({ ...row }) } }, { sales: ROWS });
  await runJob({ input, map: (row) => void seen.push(row) }, []);
  expect(seen).toEqual([...ROWS, ...ROWS]);
});

test.each(["keyvalue", "sequencefile"])("a job that reads %s is given the pairs of its test", async (input) => {
  const { lines } = await runJob({ input, map: ({ key, value }, emit) => emit(value, key) }, [
    { key: "a", value: "b" },
  ]);
  expect(lines).toEqual(["b\ta"]);
});

test("params and files are the test's, or else the job's own", async () => {
  const job = defineJob({
    params: { gap: 30 },
    files: { table: "./run-job.test.ts" },
    map: (_, emit, { params, sideFile }) => emit(readFileSync(sideFile("table"), "utf8").split("\n")[0], params.gap),
  });
  const [firstLine] = readFileSync(import.meta.filename, "utf8").split("\n");
  expect((await runJob(job, ["a"])).lines).toEqual([`${firstLine}\t30`]);
  expect((await runJob(job, ["a"], { params: { gap: 1 }, files: { table: ["x", "y"] } })).lines).toEqual(["x\t1"]);
  await expect(runJob(job, ["a"], { params: { gpa: 1 } })).rejects.toThrow(`"gpa" is not one of the job's params`);
});

test("work that a job leaves pending fails its test too", async () => {
  const late = { map: (line, emit) => void setTimeout(() => emit(line, 1), 50) };
  await expect(runJob(late, ["a"])).rejects.toThrow(/emit was called after|work pending/);
  const timers = [];
  const endless = { map: () => void timers.push(setInterval(() => {}, 100)) };
  await expect(runJob(endless, ["a"]).finally(() => timers.forEach(clearInterval))).rejects.toThrow(
    "work pending (a timer)",
  );
});
