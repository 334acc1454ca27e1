// Jobs of library classes, given by their properties as a workflow gives them.
import { join } from "node:path";
import { IO, latin1, lines, MAPRED, MAPREDUCE, numbered, pairs, prose, scatter } from "./inputs.ts";

export const NEW_API = { "mapred.mapper.new-api": true, "mapred.reducer.new-api": true };

export const typed = (key, value) => ({
  "mapred.output.key.class": `${IO}.${key}`,
  "mapred.output.value.class": `${IO}.${value}`,
});

const keyValueInput = { ...typed("Text", "Text"), "mapred.input.format.class": `${MAPRED}.KeyValueTextInputFormat` };

export const oldWordCount = {
  ...typed("Text", "LongWritable"),
  "mapred.mapper.class": `${MAPRED}.lib.TokenCountMapper`,
  "mapred.reducer.class": `${MAPRED}.lib.LongSumReducer`,
};

export const newWordCount = {
  ...NEW_API,
  ...typed("Text", "IntWritable"),
  "mapreduce.map.class": `${MAPREDUCE}.lib.map.TokenCounterMapper`,
  "mapreduce.combine.class": `${MAPREDUCE}.lib.reduce.IntSumReducer`,
  "mapreduce.reduce.class": `${MAPREDUCE}.lib.reduce.IntSumReducer`,
};

const FALLING = { "mapred.output.key.comparator.class": `${IO}.LongWritable$DecreasingComparator` };

const partitionedByPoints = (reducers) => ({
  "mapred.reduce.tasks": reducers,
  "mapred.partitioner.class": `${MAPRED}.lib.TotalOrderPartitioner`,
  "mapreduce.totalorderpartitioner.path": "@/made/part-00000",
});

const totalOrder = (points, reducers, properties = {}) => ({
  files: { ...pairs, points: lines(...points) },
  async prepare(hadoop, folder) {
    await hadoop.streaming([
      ...["-D", "stream.map.output=keyonlytext", "-input", join(folder, "points"), "-output", join(folder, "made")],
      ...["-mapper", "cat", "-reducer", "NONE", "-outputformat", `${MAPRED}.SequenceFileOutputFormat`],
    ]);
  },
  properties: {
    ...keyValueInput,
    ...partitionedByPoints(reducers),
    ...properties,
  },
});

export const LIBRARY_JOBS = {
  "identity, by offset, in three parts": { files: prose, properties: { "mapred.reduce.tasks": 3 } },
  "identity in the new API": { files: prose, properties: { ...NEW_API, "mapred.reduce.tasks": 2 } },
  "map-only in the new API": { files: prose, properties: { ...NEW_API, "mapred.reduce.tasks": 0 } },
  "falling offsets": {
    files: prose,
    properties: FALLING,
  },
  inverse: {
    files: pairs,
    properties: { ...typed("Text", "LongWritable"), "mapred.mapper.class": `${MAPRED}.lib.InverseMapper` },
  },
  "old word count": { files: prose, properties: { ...oldWordCount, "mapred.reduce.tasks": 3 } },
  "new word count, with its combiner": {
    files: { ...prose, "in/odd": latin1("a\fb\vc \t d\xff caf\xe9\n") },
    properties: { ...newWordCount, "mapred.reduce.tasks": 3 },
  },
  "a sum of the wrong type": {
    files: prose,
    properties: { ...newWordCount, "mapreduce.combine.class": `${MAPREDUCE}.lib.reduce.LongSumReducer` },
    fails: /adds LongWritable values, and was given IntWritable/,
  },
  "grep, in the old API": {
    files: prose,
    properties: {
      ...oldWordCount,
      "mapred.mapper.class": `${MAPRED}.lib.RegexMapper`,
      "mapred.combiner.class": `${MAPRED}.lib.LongSumReducer`,
      "mapred.mapper.regex": "(?i)THE (\\p{Alpha}+)",
      "mapred.mapper.regex.group": 1,
    },
  },
  "grep, in the new API": {
    files: prose,
    properties: {
      ...NEW_API,
      ...typed("Text", "LongWritable"),
      "mapreduce.job.map.class": `${MAPREDUCE}.lib.map.RegexMapper`,
      "mapreduce.job.reduce.class": `${MAPREDUCE}.lib.reduce.LongSumReducer`,
      "mapreduce.mapper.regex": "[^a-m ]{2,}|^.",
    },
  },
  "field selection in the new API": {
    files: { "in/a": numbered(53, (index) => `a,${scatter(index, 53)},c${index},d,,f`) },
    properties: {
      ...NEW_API,
      ...typed("Text", "Text"),
      "mapreduce.job.map.class": `${MAPREDUCE}.lib.fieldsel.FieldSelectionMapper`,
      "mapreduce.job.reduce.class": `${MAPREDUCE}.lib.fieldsel.FieldSelectionReducer`,
      "mapreduce.fieldsel.data.field.separator": ",",
      "mapreduce.fieldsel.map.output.key.value.fields.spec": "1,0:2-",
      "mapreduce.fieldsel.reduce.output.key.value.fields.spec": ":2,0,4-",
    },
  },
  "the binary partitioner": {
    files: pairs,
    properties: {
      ...keyValueInput,
      "mapred.reduce.tasks": 4,
      "mapred.partitioner.class": `${MAPRED}.lib.BinaryPartitioner`,
      "mapred.binary.partitioner.left.offset": -2,
    },
  },
  "total order": totalOrder(["key150", "key5"], 3),
  "total order under a comparator": totalOrder(["key150", "key50"], 3, {
    "mapred.output.key.comparator.class": `${MAPRED}.lib.KeyFieldBasedComparator`,
    "mapred.text.key.comparator.options": "-k1.4n",
    "mapreduce.totalorderpartitioner.naturalorder": false,
  }),
  "total order of falling numbers": {
    files: { ...prose, points: numbered(3, () => "x".repeat(999)) },
    prepare: (hadoop, folder) =>
      hadoop.job({
        ...FALLING,
        "mapred.input.dir": join(folder, "points"),
        "mapred.output.dir": join(folder, "made"),
        "mapred.output.format.class": `${MAPRED}.SequenceFileOutputFormat`,
      }),
    properties: { ...FALLING, ...partitionedByPoints(4) },
  },
  "too few split points": { ...totalOrder(["key5"], 3), fails: /Wrong number of partitions/ },
  "split points out of order": { ...totalOrder(["key5", "key1"], 3), fails: /out of order/ },
  "lazy output in the new API": {
    files: { "in/a": "one\n" },
    properties: {
      ...newWordCount,
      "mapred.reduce.tasks": 3,
      "mapreduce.job.outputformat.class": `${MAPREDUCE}.lib.output.LazyOutputFormat`,
      "mapreduce.output.lazyoutputformat.outputformat": `${MAPREDUCE}.lib.output.TextOutputFormat`,
    },
  },
  "null output": {
    files: prose,
    properties: { ...oldWordCount, "mapred.output.format.class": `${MAPRED}.lib.NullOutputFormat` },
    leavesNoFolder: true,
  },
  "commands as Oozie sets them, where + is a space and NONE an identity": {
    files: pairs,
    properties: {
      ...typed("Text", "Text"),
      "mapred.mapper.class": "org.apache.hadoop.streaming.PipeMapper",
      "mapred.reducer.class": "org.apache.hadoop.streaming.PipeReducer",
      "mapred.map.runner.class": "org.apache.hadoop.streaming.PipeMapRunner",
      "stream.map.streamprocessor": "tr+k+%2B",
      "stream.reduce.streamprocessor": "NONE",
    },
  },
};
