import fc from "fast-check";
import { expect, test } from "vitest";
import { inputFormatOf } from "../../../lib/formats/input-formats.ts";
import { contextWith, memoryStore, readFile, readSplit, readSplits, recordsOf, valuesOf } from "../reading.ts";

const BOM = "\xef\xbb\xbf";
const holding = (text, properties, chunkSize) =>
  contextWith(properties, memoryStore({ "/f": Buffer.from(text, "latin1") }, chunkSize));
const splitOf = (text, start, end) => ({ path: "/f", size: text.length, version: "1", start, end });

function naiveLines(text) {
  const lines = [...text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n)|([^\r\n]+)$/g)];
  const records = lines.map((match) => ({ key: match.index, value: match[1] ?? match[2] }));
  if (text.startsWith(BOM)) records[0].value = records[0].value.slice(3);
  return text === BOM ? [] : records;
}

const texts = fc
  .array(fc.constantFrom("\n", "\r", "\r\n", "a", "bc", "\xff", BOM, "x".repeat(300)), { maxLength: 30 })
  .map((parts) => parts.join(""));
const sizes = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 10, max: 2000 }));

test("every line is read once, at its offset, wherever the splits and chunks fall", () =>
  fc.assert(
    fc.asyncProperty(texts, sizes, sizes, async (text, splitSize, chunkSize) => {
      const scale = text.length > 300 ? 20 : 1;
      expect(await readFile("/f", holding(text, {}, chunkSize), splitSize * scale)).toEqual(naiveLines(text));
    }),
    { seed: 1, numRuns: 500 },
  ));

test("a split read again from resumeAt yields the rest of its lines", () =>
  fc.assert(
    fc.asyncProperty(texts, sizes, fc.nat(), async (text, chunkSize, end) => {
      const context = holding(text, {}, chunkSize);
      const split = splitOf(text, 0, end % (text.length + 1));
      const rest = await readSplit(split, context);
      for await (const batch of inputFormatOf(context.conf, "new").read(split, context)) {
        expect(rest.splice(0, batch.count)).toEqual(recordsOf(batch));
        if (batch.resumeAt !== undefined)
          expect(await readSplit({ ...split, start: batch.resumeAt }, context)).toEqual(rest);
      }
    }),
    { seed: 2, numRuns: 200 },
  ));

test("a split takes the line that begins at its end, as in Hadoop", async () => {
  const text = "aaa\nbbb\nccc\n";
  expect(valuesOf(await readSplit(splitOf(text, 0, 4), holding(text)))).toEqual(["aaa", "bbb"]);
  expect(valuesOf(await readSplit(splitOf(text, 4, 12), holding(text)))).toEqual(["ccc"]);
});

test("reads past the end of a split start small and grow", async () => {
  const text = `a\n${"x".repeat(10_000)}\n${"y\n".repeat(100_000)}`;
  const context = holding(text);
  await readSplit(splitOf(text, 0, 100), context);
  expect(context.store.requests).toEqual([
    [0, 4196],
    [4196, 36964],
  ]);
});

test("a line of 100 MB is read, and one past the limit is refused", async () => {
  const megabyte = Buffer.alloc(1 << 20, "x");
  const context = contextWith(
    {},
    {
      async *read(_path, { start, end }) {
        for (let at = start; at < end; at += megabyte.length) yield megabyte.subarray(0, end - at);
      },
    },
  );
  const lengths = async (size) => {
    const split = { path: "/long", size, version: "1", start: 0, end: 10 };
    const found = [];
    for await (const { ends } of inputFormatOf(context.conf, "new").read(split, context)) found.push(ends[0]);
    return found;
  };
  expect(await lengths(100e6)).toEqual([100e6]);
  await expect(lengths(1e12)).rejects.toThrow("/long has a line of over 256 MiB at byte 0");
});

test("KeyValueText divides a line at its first separator", async () => {
  const context = holding("a,b,c\nalone\n,v\n", {
    "mapred.input.format.class": "org.apache.hadoop.mapred.KeyValueTextInputFormat",
    "mapreduce.input.keyvaluelinerecordreader.key.value.separator": ",;",
  });
  expect(await readFile("/f", context, 4)).toEqual([
    { key: "a", value: "b,c" },
    { key: "alone", value: "" },
    { key: "", value: "v" },
  ]);
});

test("NLine gives each split the same number of lines", async () => {
  const context = holding("1\n2\r\n3\n\n5", {
    "windrow.input.format": "nline",
    "mapreduce.input.lineinputformat.linespermap": "2",
  });
  expect((await readSplits("/f", context)).map(valuesOf)).toEqual([["1", "2"], ["3", ""], ["5"]]);
});

test.each(["|", "ab", "aa", "aba", "\r\n"])("records that end at %j are each read once", (delimiter) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom("a", "b", "|", "\r", "\n", delimiter, delimiter.repeat(70)), { maxLength: 14 }),
      sizes,
      sizes,
      async (parts, splitSize, chunkSize) => {
        const text = parts.join("");
        const expected = text.split(delimiter);
        if (expected.at(-1) === "") expected.pop();
        const context = holding(text, { "textinputformat.record.delimiter": delimiter }, chunkSize);
        expect(valuesOf(await readFile("/f", context, splitSize + (text.length >> 4)))).toEqual(expected);
      },
    ),
    { seed: 3, numRuns: 100 },
  ),
);

test("a header is skipped once a file, wherever the splits fall", () =>
  fc.assert(
    fc.asyncProperty(texts, sizes, fc.integer({ min: 1, max: 4 }), async (text, splitSize, lines) => {
      const context = holding(text, { "windrow.input.header.lines": String(lines) });
      expect(await readFile("/f", context, splitSize + (text.length >> 4))).toEqual(naiveLines(text).slice(lines));
    }),
    { seed: 4, numRuns: 200 },
  ));

test("NLine reads every line once", () =>
  fc.assert(
    fc.asyncProperty(texts, fc.integer({ min: 1, max: 3 }), async (text, lines) => {
      const properties = { "windrow.input.format": "nline", "mapred.line.input.format.linespermap": String(lines) };
      expect(await readFile("/f", holding(text, properties))).toEqual(naiveLines(text));
    }),
    { seed: 5, numRuns: 200 },
  ));

test("a line that reaches the job's limit with its line end is skipped", async () => {
  const context = holding("abc\nab\nab\r\na\r\nabc", { "mapreduce.input.linerecordreader.line.maxlength": "4" });
  expect(valuesOf(await readFile("/f", context))).toEqual(["ab", "a", "abc"]);
});

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED_AS = [
  ["latin1", Buffer.from("one\ncafé\n", "latin1"), /\/f is not UTF-8.*Latin-1/],
  ["utf-16le", utf16("\ufeffone\r\ncafé\r\n"), /\/f is UTF-16/],
  ["utf-16le", utf16("one\ncafé\n"), /\/f is UTF-16/],
  ["utf-16be", utf16("\ufeffone\ncafé\n").swap16(), /\/f is UTF-16/],
];

test.each(SAVED_AS)("%s text is passed on with a warning, unless the job names it", async (name, bytes, message) => {
  const text = bytes.toString("latin1");
  const asBytes = holding(text);
  expect(await readFile("/f", asBytes)).toEqual(naiveLines(text));
  expect(asBytes.warnings).toEqual([expect.stringMatching(message)]);
  expect(asBytes.warnings[0]).toContain(`windrow.input.encoding=${name}`);

  for (const encoding of name === "latin1" ? [name] : [name, "auto"]) {
    const converted = await readFile("/f", holding(text, { "windrow.input.encoding": encoding }, 3), 4);
    expect(valuesOf(converted)).toEqual(["one", "caf\xc3\xa9"]);
  }
});
