// Streaming commands in a job that needs Java for something else, such as an input format of the user's.
import type { Configuration, Properties } from "../../hadoop/configuration.ts";

const PACKAGE = "org.apache.hadoop.streaming";

/** The classes that Oozie's launcher names for a `<streaming>` element. Those that the job names already stay. */
export function streamingClasses(conf: Configuration): Properties {
  const classes: [when: string, name: string, className: string][] = [
    ["stream.map.streamprocessor", "mapred.mapper.class", "PipeMapper"],
    ["stream.map.streamprocessor", "mapred.map.runner.class", "PipeMapRunner"],
    ["stream.reduce.streamprocessor", "mapred.reducer.class", "PipeReducer"],
    ["stream.recordreader.class", "mapred.input.format.class", "StreamInputFormat"],
  ];
  const needed = classes.filter(([when]) => conf.get(when));
  if (needed.length === 0) return {};
  const text = "org.apache.hadoop.io.Text";
  const defaults = [
    ...needed.map(([, name, className]) => [name, `${PACKAGE}.${className}`]),
    ["mapreduce.job.output.key.class", text],
    ["mapreduce.job.output.value.class", text],
  ] as const;
  return Object.fromEntries(defaults.filter(([name]) => conf.get(name) === undefined));
}
