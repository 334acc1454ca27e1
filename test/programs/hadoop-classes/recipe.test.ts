import { expect, test } from "vitest";
import { Configuration } from "../../../lib/hadoop/configuration.ts";
import { runsNatively } from "../../../lib/programs/hadoop-classes/recipe.ts";

const streaming = { "stream.map.streamprocessor": "cat", "stream.reduce.streamprocessor": "cat" };

test.each([
  {},
  streaming,
  { ...streaming, "mapred.reduce.tasks": "0", "mapred.partitioner.class": "com.example.Unused" },
  { "mapreduce.map.class": "org.apache.hadoop.mapreduce.lib.map.InverseMapper" },
])("%j needs no JVM", (properties) => {
  expect(runsNatively(new Configuration(properties))).toBe(true);
});

test.each([
  { "windrow.jvm": "true" },
  { "mapred.mapper.class": "com.example.Mapper" },
  { "mapreduce.reduce.class": "com.example.Reducer" },
  { "mapred.output.key.class": "com.example.Pair" },
  { "mapred.output.value.groupfn.class": "com.example.Grouping" },
  { "mapred.output.compress": "true", "mapred.output.compression.codec": "com.example.Codec" },
  { "mapred.input.pathFilter.class": "com.example.Filter" },
  { "mapred.mapper.class": "org.apache.hadoop.mapred.lib.RegexMapper", "mapred.mapper.regex": "a++" },
  { ...streaming, "mapred.partitioner.class": "com.example.Partitioner" },
  { ...streaming, "mapred.input.format.class": "com.example.Format" },
  { ...streaming, "stream.map.output.reader.class": "org.apache.hadoop.streaming.io.TypedBytesOutputReader" },
])("%j needs one", (properties) => {
  expect(runsNatively(new Configuration(properties))).toBe(false);
});
