// What a streaming command finds in its environment.
import { createHash } from "node:crypto";
import type { Configuration, Properties } from "../../hadoop/configuration.ts";
import { formerNames } from "../../hadoop/property-names.ts";
import type { JobView, MapTask, ReduceTask } from "../../mapreduce/program.ts";
import { isS3 } from "../../store/paths.ts";

/** Linux allows a variable 128 KiB, and a character takes up to three bytes. */
const MAX_VALUE_LENGTH = 40_000;

export const isMapTask = (task: MapTask | ReduceTask): task is MapTask => "read" in task;

/** The properties that Hadoop sets for each task. */
export function taskProperties({ spec }: JobView, task: MapTask | ReduceTask): Properties {
  const job = `${createHash("sha256").update(spec.name).digest().readUInt32BE()}_0001`;
  const id = `${job}_${isMapTask(task) ? "m" : "r"}_${String(task.index).padStart(6, "0")}`;
  const split = isMapTask(task) ? task.input.splits[0] : undefined;
  return {
    "mapreduce.job.id": `job_${job}`,
    "mapreduce.job.reduces": String(task.reducers),
    "mapreduce.job.user.name": spec.root.user,
    "mapreduce.task.id": `task_${id}`,
    "mapreduce.task.attempt.id": `attempt_${id}_${task.attempt}`,
    "mapreduce.task.ismap": String(isMapTask(task)),
    "mapreduce.task.partition": String(task.index),
    ...(split && {
      "mapreduce.map.input.file": isS3(split.path) ? split.path : `file:${split.path}`,
      "mapreduce.map.input.start": String(split.start),
      "mapreduce.map.input.length": String(split.end - split.start),
    }),
  };
}

/** Every property under its current and former names, then the job's own variables. */
export function environmentOf(conf: Configuration, warn: (message: string) => void): Record<string, string> {
  const limit = conf.integer("stream.jobconf.truncate.limit") ?? -1;
  const variables = new Map<string, string>();
  for (const property of Object.keys(conf.properties)) {
    const whole = conf.get(property) ?? "";
    const value = whole.slice(0, Math.min(limit < 0 ? Infinity : limit, MAX_VALUE_LENGTH)).replaceAll("\0", "");
    if (limit < 0 && value !== whole) warn(`${property} does not fit in the environment; commands see a part of it.`);
    for (const name of [property, ...formerNames(property)]) variables.set(name.replace(/[^a-z\d]/gi, "_"), value);
  }
  for (const entry of conf.get("stream.addenvironment")?.split(" ").filter(Boolean) ?? []) {
    const equals = entry.indexOf("=");
    if (equals > 0) variables.set(entry.slice(0, equals), entry.slice(equals + 1));
    else warn(`"${entry}" was left out of the environment: as on Hadoop, a variable's value ends at its first space.`);
  }
  return Object.fromEntries(variables);
}
