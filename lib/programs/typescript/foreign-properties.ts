// Hadoop properties that would change a Java job's answer, and that a TypeScript job has no way to follow.
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";

/** What to do instead of setting each. */
const CURES: Record<string, string[]> = {
  'Emit keys such as [user, time] and give the job groupBy: 1, or for sorted parts order: "total".': [
    "mapred.partitioner.class",
    "mapreduce.job.partitioner.class",
    "mapreduce.partition.keypartitioner.options",
    "num.key.fields.for.partition",
    "mapreduce.totalorderpartitioner.path",
    "mapreduce.job.output.group.comparator.class",
    "mapreduce.job.combiner.group.comparator.class",
  ],
  "Keys sort by their own type. Emit a number or a tuple, and negate a number to put the largest first.": [
    "mapreduce.job.output.key.comparator.class",
    "mapreduce.partition.keycomparator.options",
  ],
  "Write that step as the job's own map, combine or reduce.": [
    "mapred.mapper.class",
    "mapred.combiner.class",
    "mapred.reducer.class",
    "mapred.map.runner.class",
    "mapreduce.job.map.class",
    "mapreduce.job.combine.class",
    "mapreduce.job.reduce.class",
    "mapreduce.pipes.executable",
    "stream.map.streamprocessor",
    "stream.combine.streamprocessor",
    "stream.reduce.streamprocessor",
  ],
  "Choose the job's input by its path or a pattern, and its format with input.": [
    "mapreduce.input.pathFilter.class",
    "mapreduce.input.multipleinputs.dir.formats",
    "mapreduce.input.multipleinputs.dir.mappers",
    "stream.recordreader.class",
  ],
  "Name the files in the job's files, or in the action's <file> and <archive>.": [
    "mapreduce.job.cache.files",
    "mapreduce.job.cache.archives",
  ],
  "It needs a Java job.": [
    "mapred.output.committer.class",
    "oozie.action.config.class",
    "oozie.launcher.action.main.class",
  ],
};

/** Hadoop's defaults, which a site's files often spell out. */
const DEFAULT_CLASS = /^org\.apache\.hadoop\..*\.(HashPartitioner|MapRunner|FileOutputCommitter)$/;

export function refuseForeignProperties(conf: Configuration): void {
  const isSet = (name: string) => !!conf.get(name)?.trim() && !DEFAULT_CLASS.test(conf.get(name)!.trim());
  const problems = Object.entries(CURES).flatMap(([cure, names]) =>
    names.filter(isSet).map((name) => `A TypeScript job cannot follow the property ${name}. ${cure}`),
  );
  if (problems.length > 0) throw new Refusal(problems.join("\n"));
}
