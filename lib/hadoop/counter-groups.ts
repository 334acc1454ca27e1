// The groups of Hadoop's own counters.
export const TASK_COUNTERS = "org.apache.hadoop.mapreduce.TaskCounter";
export const JOB_COUNTERS = "org.apache.hadoop.mapreduce.JobCounter";
export const INPUT_COUNTERS = "org.apache.hadoop.mapreduce.lib.input.FileInputFormatCounter";
export const OUTPUT_COUNTERS = "org.apache.hadoop.mapreduce.lib.output.FileOutputFormatCounter";
export const FILE_SYSTEM_COUNTERS = "org.apache.hadoop.mapreduce.FileSystemCounter";
