// Each side reads what the other wrote, and `windrow fs` does what `hadoop fs` does. One JVM serves every case.

import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { codecNamed } from "../../lib/formats/codecs/index.ts";
import { fs } from "../cli/fs-session.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { startHadoop } from "../support/hadoop.ts";
import { needs } from "../support/needs.ts";
import { contextWith, noise, proseLines, readFile, valuesOf, writeFile } from "./reading.ts";

let hadoop;
beforeAll(() => {
  hadoop = startHadoop();
});
afterAll(() => hadoop?.stop());

// Hadoop has zstd only with its native library, and LZO only with hadoop-lzo.
const CODECS = ["deflate", "gzip", "bzip2", "snappy", "lz4"];
const io = (name) => `org.apache.hadoop.io.${name}`;
const mapred = (name) => `org.apache.hadoop.mapred.${name}`;
const compressed = (codec, type = "RECORD") => ({
  "mapreduce.output.fileoutputformat.compress": "true",
  "mapreduce.output.fileoutputformat.compress.codec": codecNamed(codec).className,
  "mapreduce.output.fileoutputformat.compress.type": type,
});

async function hadoopText(path) {
  const { status, stdout, log } = await hadoop.fs(["-text", path]);
  expect(status, log).toBe(0);
  return stdout.toString("latin1");
}

/** Runs an identity job with no reducer, and returns its one part. */
async function copiedByHadoop(input, properties, extension = "") {
  const output = `${folderWith()}/out`;
  const { status, log } = await hadoop.job({
    "mapred.input.dir": input,
    "mapred.output.dir": output,
    "mapred.map.tasks": "1",
    "mapred.reduce.tasks": "0",
    "mapred.input.format.class": mapred("KeyValueTextInputFormat"),
    "mapred.output.key.class": io("Text"),
    ...properties,
  });
  expect(status, log).toBe(0);
  return `${output}/part-00000${extension}`;
}

/** The first line at which two long texts differ, which is all that a failure needs to show. */
function expectSameLines(actual, expected) {
  const [got, wanted] = [actual.split("\n"), expected.split("\n")];
  const line = Math.max(
    0,
    wanted.findIndex((each, index) => each !== got[index]),
  );
  expect([got.length, got[line]]).toEqual([wanted.length, wanted[line]]);
}

function samplesOf(count) {
  const pairs = proseLines(count).map((line, index) => [
    `k${index}`,
    index === 7 ? noise(300_000).toString("base64") : line,
  ]);
  const text = pairs.map((pair) => `${pair.join("\t")}\n`).join("");
  return { pairs, text, path: `${folderWith({ text })}/text` };
}

describe("text", needs("java", "mvn"), () => {
  const { pairs, text, path } = samplesOf(15_000);

  test.each(CODECS)("in %s", async (codec) => {
    expectSameLines(await hadoopText(await writeFile(pairs, compressed(codec))), text);
    expect(await hadoopText(await writeFile([], compressed(codec)))).toBe("");
    const part = await copiedByHadoop(path, compressed(codec), codecNamed(codec).extension);
    expectSameLines(`${valuesOf(await readFile(part, contextWith(), 200_000)).join("\n")}\n`, text);
  });
});

describe("SequenceFile", needs("java", "mvn"), () => {
  const { pairs, text, path } = samplesOf(60);
  const output = {
    "mapred.output.format.class": mapred("SequenceFileOutputFormat"),
    "io.seqfile.compress.blocksize": "500",
  };
  const input = { "mapred.input.format.class": mapred("SequenceFileInputFormat") };

  test.each([
    ["gzip", "NONE"],
    ...CODECS.flatMap((codec) => [
      [codec, "RECORD"],
      [codec, "BLOCK"],
    ]),
  ])("in %s, %s", async (codec, type) => {
    const properties = { ...output, ...compressed(codec, type) };
    expectSameLines(await hadoopText(await writeFile(pairs, properties)), text);
    const records = await readFile(await copiedByHadoop(path, properties), contextWith(input), 150_000);
    expectSameLines(records.map(({ key, value }) => `${key}\t${value}\n`).join(""), text);
  });

  test.each([
    ["Text", ["", "é", "x".repeat(200)]],
    ["BytesWritable", [Buffer.alloc(0), Buffer.of(0, 255)]],
    ["ByteWritable", [-128, 127]],
    ["ShortWritable", [-32768, 1]],
    ["IntWritable", [-(2 ** 31), 7]],
    ["LongWritable", [-(2n ** 63n), 5]],
    ["VIntWritable", [-113, -112, 127, 128, 2 ** 31 - 1]],
    ["VLongWritable", [-(2n ** 63n), -257, 2n ** 63n - 1n]],
    ["FloatWritable", [Math.fround(0.1), 1e7, Number.NaN]],
    ["DoubleWritable", [1, -0, 1e-4, 123456.789, -Infinity]],
    ["BooleanWritable", [true, false]],
    ["NullWritable", [null]],
  ])("of %s", async (name, values) => {
    const file = await writeFile(
      values.map((value) => ["k", value]),
      { ...output, "mapred.output.value.class": io(name) },
    );
    expect(valuesOf(await readFile(file, contextWith(input)))).toEqual(values);
    expect((await fs(["-text", file])).stdout).toBe(await hadoopText(file));
  });
});

describe("Avro", needs("java", "mvn"), () => {
  const field = (name, type) => ({ name, type });
  const fields = [
    field("s", ["null", "string"]),
    field("n", ["int", "double"]),
    field("l", "long"),
    field("f", { type: "array", items: "float" }),
    field("m", { type: "map", values: "bytes" }),
    field("e", { type: "enum", name: "E", symbols: ["A"] }),
    field("x", { type: "fixed", name: "X", size: 2 }),
  ];
  const row = {
    s: 'a "b"',
    n: 1.5,
    l: 2n ** 62n,
    f: [1, 0.1],
    m: { k: Buffer.from("v") },
    e: "A",
    x: Buffer.from("hi"),
  };
  const rows = [row, { ...row, s: null, n: 2, f: [], m: {} }].map((each) => [each, null]);
  const output = {
    "windrow.output.format": "avro",
    "avro.schema.output.key": JSON.stringify({ type: "record", name: "R", fields }),
  };

  test.each(["deflate", "snappy", "bzip2"])("in %s", async (codec) => {
    const file = await writeFile(rows, { ...output, ...compressed(codec) });
    expect((await fs(["-text", file])).stdout).toBe(await hadoopText(file));

    const asText = {
      "mapred.output.format.class": "org.apache.avro.mapred.AvroTextOutputFormat",
      "avro.output.codec": codec,
    };
    const part = await copiedByHadoop(folderWith({ f: "a\tb\nc\td\n" }), { ...asText, ...compressed(codec) }, ".avro");
    expect(valuesOf(await readFile(part, contextWith({ "windrow.input.format": "avro" }))).map(String)).toEqual([
      "a\tb",
      "c\td",
    ]);
  });

  test("as text, for streaming", async () => {
    const file = await writeFile(rows, output);
    const input = { "mapred.input.format.class": "org.apache.avro.mapred.AvroAsTextInputFormat" };
    const lines = (await readFile(file, contextWith(input))).map(({ key, value }) => `${key}\t${value}\n`);
    expect(lines.join("")).toBe(readFileSync(await copiedByHadoop(file, input), "latin1"));
  });
});

describe("hadoop fs", needs("java", "mvn"), () => {
  const FILES = { "d/a": "1\n", "d/b": "x".repeat(1500), "d/empty": "", "e/f/g": "2\n" };

  /** What a command printed and left behind, but for Hadoop's checksum files. */
  async function outcome(run, line) {
    const folder = folderWith(FILES);
    const { status, stdout } = await run(line.replaceAll("@", `${folder}/`).split(" "));
    const files = Object.entries(filesIn(folder)).filter(([name]) => !name.endsWith(".crc"));
    // Hadoop's log, not its output, says what was deleted.
    return {
      status,
      stdout: String(stdout)
        .replaceAll(folder, "")
        .replace(/^Deleted .*\n/gm, ""),
      files,
    };
  }

  test.each([
    "-ls -C -R @e",
    "-ls -C -S -r @d",
    "-ls @missing",
    "-cat @d/{a,b} @missing @e",
    "-head @d/b",
    "-tail @d/b",
    "-du -h @d/*",
    "-du -s @d",
    "-count @d @e",
    "-stat %n:%b:%F @d/a",
    "-test -e @d/*",
    "-test -d @d/a",
    "-test -z @d/empty",
    "-test -s @missing",
    "-cp @d @e",
    "-cp @d @new",
    "-cp @d/a @d/b",
    "-cp -f @d/a @d/b",
    "-cp @d/a @d/b @new",
    "-mv @d/* @e",
    "-mv @d/a @d/b",
    "-put @d/a @e/f",
    "-get @e @d",
    "-moveFromLocal @d/a @e",
    "-getmerge -nl @d @all",
    "-getmerge -nl -skip-empty-file @d @all",
    "-rm @d",
    "-rm -r @d @missing",
    "-rm -f @d/[ab] @missing",
    "-rmdir @d",
    "-mkdir @d",
    "-mkdir @x/y",
    "-mkdir -p @d @x/y",
    "-touchz @new @d/a",
  ])("%s", async (line) => {
    expect(await outcome(fs, line)).toEqual(await outcome(hadoop.fs, line));
  });
});
