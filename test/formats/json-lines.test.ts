import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { contextWith, memoryStore, readFile, valuesOf, writeFile } from "./reading.ts";

const read = async (text, splitSize) => {
  const context = contextWith({ "windrow.input.format": "jsonl" }, memoryStore({ "/f": Buffer.from(text) }));
  return valuesOf(await readFile("/f", context, splitSize));
};

test.each([1, 7, 100])("each line is a value, in splits of %i", async (splitSize) => {
  expect(await read('\ufeff{"a":"x\\ny"}\r\n\r\n  \n[1,null]\n"é"', splitSize)).toEqual([
    { a: "x\ny" },
    [1, null],
    "é",
  ]);
});

test("a long integer keeps its digits", async () => {
  const line = '{"id":-9007199254740993,"safe":1000000000000000,"text":"\\" 9007199254740993","f":0.12345678901234567}';
  expect(await read(line)).toEqual([
    { id: -9007199254740993n, safe: 1e15, text: '" 9007199254740993', f: 0.12345678901234566 },
  ]);
});

test("a line that is not JSON fails with its place", async () => {
  await expect(read('{"a":1}\n{"a":')).rejects.toThrow("/f: the line at byte 8 is not JSON");
  await expect(read('[\n{"a":1}\n]')).rejects.toThrow("one whole value on each line");
});

test("a record is written alone, or as key and value", async () => {
  const path = await writeFile(
    [
      [{ id: 9007199254740993n }, null],
      ["k", [Buffer.from("hi")]],
    ],
    { "windrow.output.format": "jsonl" },
  );
  expect(readFileSync(path, "utf8")).toBe('{"id":9007199254740993}\n{"key":"k","value":["aGk="]}\n');
});
