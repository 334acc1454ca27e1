// Hadoop's deprecated property names, and what replaced each.
const REPLACEMENTS = new Map([
  ["mapred.input.dir", "mapreduce.input.fileinputformat.inputdir"],
  ["mapred.output.dir", "mapreduce.output.fileoutputformat.outputdir"],
  ["mapred.map.tasks", "mapreduce.job.maps"],
  ["mapred.reduce.tasks", "mapreduce.job.reduces"],
  ["mapred.min.split.size", "mapreduce.input.fileinputformat.split.minsize"],
  ["mapred.max.split.size", "mapreduce.input.fileinputformat.split.maxsize"],
]);

export const currentName = (name: string): string => REPLACEMENTS.get(name) ?? name;
