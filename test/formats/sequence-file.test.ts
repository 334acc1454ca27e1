import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";
import {
  contextWith,
  expectResumable,
  memoryStore,
  proseLines,
  readFile,
  readSplits,
  unnoticedCuts,
  writeFile,
} from "./reading.ts";

const INPUT = { "windrow.input.format": "sequencefile" };
const OUTPUT = { "windrow.output.format": "sequencefile", "io.seqfile.compress.blocksize": "30000" };
const compressed = (type) => ({
  ...OUTPUT,
  "mapred.output.compress": "true",
  "mapred.output.compression.codec": "snappy",
  "mapred.output.compression.type": type,
});
const pairs = proseLines(7000).map((line, index) => [index, line]);
const pairsOf = (records) => records.map(({ key, value }) => [key, value]);

test.each(["NONE", "RECORD", "BLOCK"])(
  "with %s compression every record is read once, however it is split",
  async (type) => {
    const path = await writeFile(pairs, compressed(type));
    for (const splitSize of [5000, 110_000]) {
      const splits = await readSplits(path, contextWith(INPUT), splitSize);
      expect(splits.filter(({ length }) => length > 0).length).toBeGreaterThan(1);
      expect(JSON.stringify(pairsOf(splits.flat()))).toBe(JSON.stringify(pairs));
    }
    await expectResumable(path, contextWith(INPUT), 150_000);
  },
);

test("a split may begin or end at any byte of the header or a sync", async () => {
  const few = pairs.slice(0, 6);
  const path = await writeFile(few, { ...compressed("BLOCK"), "io.seqfile.compress.blocksize": "30" });
  const context = contextWith(INPUT, memoryStore({ "/f": readFileSync(path) }, 7));
  expect(pairsOf(await readFile("/f", context, 1))).toEqual(few);
});

// Nothing in the format marks the end, so a cut exactly between records leaves a sound file.
test.each([
  ["NONE", 3],
  ["BLOCK", 2],
])("with %s compression a cut fails by name, unless it falls between records", async (type, boundaries) => {
  const bytes = readFileSync(await writeFile(pairs.slice(0, 3), compressed(type)));
  expect(await unnoticedCuts(bytes, INPUT)).toHaveLength(boundaries);
});

test("the classes come from the first record, unless the job names them", async () => {
  const read = async (path) => pairsOf(await readFile(path, contextWith(INPUT)));
  const odd = [[Buffer.of(0xff), 2n ** 60n]];
  expect(await read(await writeFile(odd, OUTPUT))).toEqual(odd);
  const mixed = [
    ["a", 1],
    ["b", 1.5],
  ];
  await expect(writeFile(mixed, OUTPUT)).rejects.toThrow(/"1.5" is not a 64-bit integer.*output.value.class/);
  const doubles = { ...OUTPUT, "mapred.output.value.class": "org.apache.hadoop.io.DoubleWritable" };
  expect(await read(await writeFile(mixed, doubles))).toEqual(mixed);
  await expect(writeFile([], { ...OUTPUT, "mapred.output.key.class": "my.Key" })).rejects.toThrow(
    "my.Key is not one of",
  );
});

test("public samples in every codec are read, however they are split", needs(SHARED), async () => {
  const folder = shared("corpus/formats/sequencefile");
  const names = readdirSync(folder).filter((name) => name.endsWith(".sequencefile"));
  expect(names).toHaveLength(11);
  for (const name of names) {
    for (const splitSize of [13, 100, 1000]) {
      const records = await readFile(`${folder}/${name}`, contextWith(INPUT), splitSize);
      expect(
        records.map(({ key, value }) => `${key}=${value}`),
        name,
      ).toEqual(["Alice=Practice", "Bob=Hope"]);
    }
  }
});
