import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { checkJob } from "../../../lib/programs/typescript/check-job.ts";
import { bundleModule } from "../../../lib/programs/typescript/code-bundle.ts";
import { folderWith } from "../../support/folders.ts";
import { contextOf, driveJob, newJobRef, runJob, specOf } from "../../support/jobs.ts";
import { SLOW } from "../../support/needs.ts";

const ONCE = { "mapreduce.map.maxattempts": "1", "mapreduce.reduce.maxattempts": "1" };

test("map and reduce may be async, and keep the order of their records", async () => {
  const job = {
    async map(line, emit) {
      await sleep(Number(line));
      emit(Number(line) % 2, line);
    },
    async reduce(key, values, emit) {
      await sleep(1);
      emit(key, [...values].join());
    },
  };
  expect((await runJob(job, { a: "9\n1\n4\n3\n2\n" })).text).toBe("0\t4,2\n1\t9,1,3\n");
});

test("numbers sort by value and tuples item by item, and objects are written as JSON", async () => {
  const job = { map: (line, emit) => emit([line[0], Number(line.slice(1))], { line }) };
  const { text } = await runJob(job, { a: "b-1\na10\na9\n" });
  expect(text).toBe('a\t9\t{"line":"a9"}\na\t10\t{"line":"a10"}\nb\t-1\t{"line":"b-1"}\n');
});

test("the context has the file, the offset in bytes, the properties under both names, and counters", async () => {
  const job = {
    map(_line, emit, { file, offset, properties, count }) {
      emit(offset, `${file.slice(-4)} ${properties["mapred.job.name"]} ${properties.mine}`);
      count("seen", "lines");
      count("seen", "twice", 2);
    },
  };
  const { text, counters } = await runJob(job, { a: "é\r\nb" }, { "mapreduce.job.name": "n", mine: "x" });
  expect(text).toBe("0\tin/a n x\n4\tin/a n x\n");
  expect(counters.seen).toEqual({ lines: 2, twice: 4 });
});

test("an object may be changed after it is emitted, or by combine", async () => {
  const one = { count: 1 };
  const job = {
    map: (line, emit) => emit(line, one),
    combine: (a, b) => Object.assign(a, { count: a.count + b.count }),
  };
  expect((await runJob(job, { a: "x\ny\nx\nx\n" })).text).toBe('x\t{"count":3}\ny\t{"count":1}\n');
});

test("a key with more values than memory holds gets them all in order, and may leave them unread", async () => {
  const padding = "p".repeat(90);
  const job = {
    map: (line, emit) => range(120_000).forEach((index) => void emit(line, `${index} ${padding}`)),
    reduce(key, values, emit) {
      if (key === "b") return emit(key, values[Symbol.iterator]().next().value.slice(0, 1));
      emit(key, [...values].filter((value, index) => value === `${index} ${padding}`).length);
    },
  };
  expect((await runJob(job, { a: "a\nb\nc\n" })).text).toBe("a\t120000\nb\t0\nc\t120000\n");
});

test("bytes that are not UTF-8 pass through map and reduce, with a warning", async () => {
  const input = Buffer.from("\xff\xf6\ncaf\xe9\n", "latin1");
  const job = { map: (line, emit) => emit(line, line), reduce: (key, [value], emit) => emit(key, value) };
  const { root, notes } = await runJob(job, { a: Buffer.concat([Buffer.from("a\n"), input]) });
  expect(readFileSync(join(root, "out/part-r-00000"), "latin1")).toBe("a\ta\ncaf\xe9\tcaf\xe9\n\xff\xf6\t\xff\xf6\n");
  expect(notes).toEqual([expect.stringMatching(/in\/a.*UTF-8/)]);
});

test("a line of 100 MB goes through a shuffle whose buffer is far smaller", SLOW, async () => {
  const line = "x".repeat(100e6);
  const { text } = await runJob({ map: (line, emit) => emit(line) }, { a: `z\n${line}\na\n` });
  expect(text === `a\n${line}\nz\n`).toBe(true);
});

test.each([
  ["an object as a key", { map: (_, emit) => emit({}, 1) }, /offset 0 of .*in\/a:\n.*A key must be .*not an Object/],
  ["a Set as a value", { map: (_, emit) => emit("k", new Set()) }, /plain data.*not a Set/],
  ["a Map as output", { reduce: (key, _, emit) => emit(key, new Map()) }, /reduce threw at the key 'x':\n.*not a Map/],
  [
    "an error in emit that the job catches",
    {
      map(_, emit) {
        try {
          emit(undefined, 1);
        } catch {}
      },
    },
    /A key must be/,
  ],
  [
    "too many counters",
    { map: (_, __, { count }) => range(10_001).forEach((name) => void count("g", name)) },
    /Too many counters/,
  ],
])("%s fails the job, and leaves no output", async (_, job, message) => {
  expect(await runJob(job, { a: "x\n" }, ONCE)).toMatchObject({
    message: expect.stringMatching(message),
    files: undefined,
  });
});

test.each([
  [undefined, "export default defineJob"],
  [{ mapper() {} }, '"mapper" is not part of a job'],
  [{ *map() {} }, '"map" cannot be a generator'],
  [{ async combine() {} }, '"combine" cannot be async'],
  [{ reducers: -1 }, '"reducers" cannot be negative'],
])("what is not a job is refused: %#", (exported, message) => {
  expect(() => checkJob(exported)).toThrow(message);
});

test("an action's files are at hand by their names", async () => {
  const root = folderWith({
    in: "a\n",
    table: "beside",
    "job.js": `import { readFileSync } from "node:fs";
      export default { map: (line, emit, { sideFile }) => emit(line, readFileSync(sideFile("lookup"), "utf8")) };`,
  });
  writeFileSync(join(root, "bundle"), await bundleModule(join(root, "job.js")));
  const files = [{ path: join(root, "table"), link: "lookup", unpack: false }];
  await driveJob(contextOf(), newJobRef(), specOf(root, { "windrow.job": join(root, "bundle") }, { files }));
  expect(readFileSync(join(root, "out/part-r-00000"), "utf8")).toBe("a\tbeside\n");
});
