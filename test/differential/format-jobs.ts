// Jobs that try the input and output formats and the codecs, as a job meets them.
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { IO, lines, MAPRED, MAPREDUCE, numbered, PAIRS, PROSE, pairs, prose, settings } from "./inputs.ts";
import { NEW_API, newWordCount, oldWordCount, typed } from "./library-jobs.ts";

const catOnly = ["-mapper", "cat", "-reducer", "NONE"];
const CODECS = ["DefaultCodec", "GzipCodec", "BZip2Codec", "SnappyCodec", "Lz4Codec"];
const SEQUENCE_OUTPUT = { "mapred.output.format.class": `${MAPRED}.SequenceFileOutputFormat` };

const compressed = (codec, type = "RECORD") => ({
  "mapred.output.compress": true,
  "mapred.output.compression.codec": `${IO}.compress.${codec}`,
  "mapred.output.compression.type": type,
});

/** The job's input is what Hadoop makes of the prose, with these properties. */
const madeByHadoop = (properties) => ({
  files: { prose: PROSE },
  async prepare(hadoop, folder) {
    const paths = { "mapred.input.dir": join(folder, "prose"), "mapred.output.dir": join(folder, "in") };
    await hadoop.job({ ...properties, ...paths });
  },
});

const forEachCodec = (job) => Object.fromEntries(CODECS.map(job));

export const FORMAT_JOBS = {
  "CRLF, CR, a BOM and no last newline": { files: { "in/a": "\ufeffa\r\nb\rc\n\r\nd" }, args: catOnly },
  "parts are numbered by size": {
    files: { "in/a": "1\n", "in/b": "22\n22\n", "in/c": "", "in/d": "4\n" },
    args: catOnly,
  },
  "globs, lists, hidden names and a file twice": {
    files: { "in/a1": "a\n", "in/b1": "bb\n", "in/c2": "ccc\n", "in/_x1": "hidden\n", "in/.y1": "hidden\n" },
    args: ["-input", "@/in/*1,@/in/{c,d}2", "-input", "@/in/c2", "-mapper", "cat"],
  },
  "a folder in the input": { files: { ...pairs, "in/deep/a": "a\n" }, args: catOnly, fails: /Not a file|is a folder/ },
  recursion: {
    files: { ...pairs, "in/deep/er/a": "a\n" },
    args: [...settings({ "mapreduce.input.fileinputformat.input.dir.recursive": true }), ...catOnly],
  },
  "splits of a small block": { files: prose, args: [...settings({ "fs.local.block.size": 1000 }), ...catOnly] },
  "splits by the new rule": {
    files: prose,
    properties: { ...NEW_API, "mapred.reduce.tasks": 0, "mapred.max.split.size": 1500 },
  },
  "a record delimiter": {
    files: { "in/a": "one\ntwo;;three;;;four" },
    args: [...settings({ "textinputformat.record.delimiter": ";;" }), ...catOnly],
  },
  "a limit on lines": {
    files: { "in/a": lines("ab", "abc", "a") },
    args: [...settings({ "mapreduce.input.linerecordreader.line.maxlength": 4 }), ...catOnly],
  },
  KeyValueTextInputFormat: {
    files: { "in/a": lines("a,1,2", "b", ",c") },
    args: [
      ...settings({ "key.value.separator.in.input.line": ",", "stream.map.input.field.separator": "=" }),
      ...["-inputformat", `${MAPRED}.KeyValueTextInputFormat`, ...catOnly],
    ],
  },
  NLineInputFormat: {
    files: { "in/a": numbered(7, (index) => "x".repeat(1 + index)) },
    args: [
      ...settings({ "mapreduce.input.lineinputformat.linespermap": 3 }),
      ...["-inputformat", `${MAPRED}.lib.NLineInputFormat`, ...catOnly],
    ],
  },
  CombineTextInputFormat: {
    files: { ...prose, ...pairs },
    properties: { ...newWordCount, "mapreduce.inputformat.class": `${MAPREDUCE}.lib.input.CombineTextInputFormat` },
  },
  "gzip in several members": {
    files: { "in/a.gz": Buffer.concat([gzipSync(PAIRS), gzipSync(PROSE)]) },
    args: catOnly,
  },
  "compressed map output": {
    files: pairs,
    args: [...settings({ "mapred.compress.map.output": true }), "-mapper", "cat", "-reducer", "cat"],
  },

  ...forEachCodec((codec) => [`reading ${codec}`, { ...madeByHadoop(compressed(codec)), args: catOnly }]),
  ...forEachCodec((codec) => [
    `writing ${codec}`,
    { files: prose, args: [...settings(compressed(codec)), ...catOnly], encoded: true },
  ]),

  "a command reads a SequenceFile": {
    ...madeByHadoop({ ...oldWordCount, ...SEQUENCE_OUTPUT, ...compressed("DefaultCodec") }),
    args: ["-inputformat", `${MAPRED}.SequenceFileInputFormat`, ...catOnly],
  },
  "a SequenceFile as text": {
    ...madeByHadoop({ ...SEQUENCE_OUTPUT, ...compressed("SnappyCodec", "BLOCK") }),
    args: [
      "-inputformat",
      "SequenceFileAsTextInputFormat",
      "-mapper",
      `${MAPRED}.lib.IdentityMapper`,
      "-reducer",
      "cat",
    ],
  },
  "a command writes a SequenceFile": {
    files: pairs,
    args: [
      ...settings(compressed("DefaultCodec", "BLOCK")),
      ...["-mapper", "cat", "-reducer", "cat", "-outputformat", `${MAPRED}.SequenceFileOutputFormat`],
    ],
    encoded: true,
  },
  "typed records from one SequenceFile to another": {
    ...madeByHadoop(SEQUENCE_OUTPUT),
    properties: {
      ...typed("LongWritable", "Text"),
      ...SEQUENCE_OUTPUT,
      "mapred.input.format.class": `${MAPRED}.SequenceFileInputFormat`,
      "mapred.reduce.tasks": 2,
    },
    encoded: true,
  },
};
