import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";
import {
  contextWith,
  expectResumable,
  proseLines,
  readFile,
  readSplits,
  unnoticedCuts,
  valuesOf,
  writeFile,
} from "./reading.ts";

const INPUT = { "windrow.input.format": "avro" };
const read = async (path, splitSize) => valuesOf(await readFile(path, contextWith(INPUT), splitSize));
const write = (rows, properties) =>
  writeFile(
    rows.map((row) => [row, null]),
    { "windrow.output.format": "avro", ...properties },
  );
const withFields = (...fields) => ({ "avro.schema.output.key": JSON.stringify({ type: "record", name: "R", fields }) });

test("every record is read once, however the file is split", async () => {
  const rows = proseLines(6000).map((line, id) => ({ id, line }));
  const path = await write(rows);
  const splits = await readSplits(path, contextWith(INPUT), 9000);
  expect(splits.filter(({ length }) => length > 0).length).toBeGreaterThan(3);
  expect(JSON.stringify(valuesOf(splits.flat()))).toBe(JSON.stringify(rows));
  await expectResumable(path, contextWith(INPUT), 150_000);
});

test("with no schema, one is made to fit the first records", async () => {
  const row = { id: 2n ** 62n + 1n, score: 0.5, ok: true, raw: Buffer.of(255), tags: ["a", null], place: { x: 1 } };
  const empty = { id: null, score: null, ok: null, raw: null, tags: null, place: null };
  expect(await read(await write([row, {}]))).toEqual([row, empty]);
});

test("a given schema fills in defaults and picks a union's branch", async () => {
  const schema = withFields(
    { name: "n", type: ["null", "int", "double"] },
    { name: "s", type: "string", default: "-" },
  );
  expect(await read(await write([{ n: 1 }, { n: 1.5, s: "x" }], schema))).toEqual([
    { n: 1, s: "-" },
    { n: 1.5, s: "x" },
  ]);
});

test("what does not fit the schema is refused, not dropped", async () => {
  const schema = withFields({ name: "n", type: "int" });
  await expect(write([{ n: "x" }], schema)).rejects.toThrow('The record {"n":"x"} does not fit');
  await expect(write([{ n: 1, extra: 2 }], schema)).rejects.toThrow('the schema has no field "extra"');
  await expect(write([{ "a b": 1 }])).rejects.toThrow("cannot be written as Avro");
  await expect(write([], { "avro.schema.output.key": "{" })).rejects.toThrow("Avro schema is not valid");
});

// Nothing in the format marks the end, so a cut exactly at a block's end leaves a sound file.
test("a cut fails by name, unless it falls between blocks", async () => {
  expect(await unnoticedCuts(readFileSync(await write([{ a: "x" }, { a: "y" }])), INPUT)).toHaveLength(1);
});

describe("public samples", needs(SHARED), () => {
  const sample = (name) => shared(`corpus/formats/avro/${name}`);
  const inOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();

  test.each(["weather", "weather-deflate", "weather-snappy", "weather-zstd", "weather-sorted"])("%s", async (name) => {
    const expected = readFileSync(sample("weather.json"), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    for (const size of [7, 100, 1000])
      expect(inOrder(await read(sample(`${name}.avro`), size))).toEqual(inOrder(expected));
  });

  test.each([
    ["mapreduce-test-input.avro", 3],
    ["schemas/simple/data.avro", 3],
    ["schemas/withUnion/data.avro", 3],
    ["syncInMeta.avro", 6001],
  ])("%s has %i records, however it is split", async (name, count) => {
    const whole = await read(sample(name));
    expect(whole).toHaveLength(count);
    for (const size of [150, 5000]) expect(await read(sample(name), size)).toEqual(whole);
  });
});
