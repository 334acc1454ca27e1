// The Hadoop properties that the engine itself reads.

import { Refusal } from "../errors.ts";
import { type CodecKind, codecNamed } from "../formats/codecs/index.ts";
import type { Configuration } from "../hadoop/configuration.ts";
import type { Fleet } from "./context.ts";
import type { StageKind } from "./job.ts";

export const INPUT = "mapreduce.input.fileinputformat.inputdir";
export const OUTPUT = "mapreduce.output.fileoutputformat.outputdir";
export const REDUCERS = "mapreduce.job.reduces";
export const MAPS = "mapreduce.job.maps";
export const MAX_COST = "windrow.max-cost";
export const TIMEOUT = "mapreduce.task.timeout";

export const MAX_REDUCERS = 100_000;
const MAX_ATTEMPTS = 100;
const MIB = 1 << 20;

function within(conf: Configuration, name: string, least: number, most: number): number | undefined {
  const value = conf.integer(name);
  if (value !== undefined && (value < least || value > most)) {
    throw new Refusal(`${name} is ${value}. It must be from ${least} to ${most}.`);
  }
  return value;
}

export const reducersOf = (conf: Configuration) => within(conf, REDUCERS, 0, MAX_REDUCERS);

export function attemptsOf(conf: Configuration, kind: StageKind): number {
  const side = kind === "reduce" || kind === "merge" ? "reduce" : "map";
  return within(conf, `mapreduce.${side}.maxattempts`, 1, MAX_ATTEMPTS) ?? 4;
}

/** How long a task may show no progress, in milliseconds. */
export const timeoutOf = (conf: Configuration) => (within(conf, TIMEOUT, 0, 2 ** 31 - 1) ?? 600_000) || Infinity;

/** What a worker's memory leaves for buffers, after the JavaScript heap and the chunks on their way in and out. */
export const buffersOf = ({ megabytes }: Fleet) =>
  Math.floor(Math.max(16, Math.min(1536, (megabytes - 100) / 2))) * MIB;

/** Hadoop's own setting is tuned to a JVM's heap, so it can only make the buffer smaller. */
export function sortBufferOf(conf: Configuration, memory: number): number {
  const bytes = within(conf, "windrow.sort.buffer.bytes", 64, 2 ** 31 - 1);
  return bytes ?? Math.min(memory, (within(conf, "mapreduce.task.io.sort.mb", 1, 2047) ?? Infinity) * MIB);
}

/** No store has blocks, so Hadoop's split rules are given the size that the job names, or else HDFS's. */
export function blockSizeOf(conf: Configuration): number {
  const names = ["dfs.blocksize", "dfs.block.size", "fs.s3a.block.size", "fs.local.block.size"];
  return names.map((name) => conf.size(name)).find(Boolean) ?? 128 * MIB;
}

export const fanInOf = (conf: Configuration) => within(conf, "windrow.merge.fan-in", 2, 256);

/** Overrides the cost model: 1 forbids a merge stage, and more asks for one. */
export const bandWidthOf = (conf: Configuration) => within(conf, "windrow.merge.band", 1, MAX_REDUCERS);

export function maxCostOf(conf: Configuration): number | undefined {
  const text = conf.get(MAX_COST);
  if (text !== undefined && !(Number(text) >= 0))
    throw new Refusal(`${MAX_COST} is "${text}". Give a number of dollars.`);
  return text === undefined ? undefined : Number(text);
}

export function shuffleCodecOf(conf: Configuration): CodecKind | undefined {
  if (!conf.boolean("mapreduce.map.output.compress")) return undefined;
  return codecNamed(conf.get("mapreduce.map.output.compress.codec") || "deflate");
}

export const packsSmallFiles = (conf: Configuration) => conf.boolean("windrow.pack") ?? true;

export const marksSuccess = (conf: Configuration) =>
  conf.boolean("mapreduce.fileoutputcommitter.marksuccessfuljobs") ?? true;

/** Throws for a setting that is wrong, and returns a warning for each that windrow does not follow. */
export function checkSettings(conf: Configuration): string[] {
  attemptsOf(conf, "map");
  attemptsOf(conf, "reduce");
  sortBufferOf(conf, 0);
  for (const read of [reducersOf, timeoutOf, fanInOf, bandWidthOf, shuffleCodecOf, packsSmallFiles, marksSuccess])
    read(conf);
  const lossy = [
    "mapreduce.map.failures.maxpercent",
    "mapreduce.reduce.failures.maxpercent",
    "mapreduce.map.skip.maxrecords",
    "mapreduce.reduce.skip.maxgroups",
  ];
  return lossy
    .filter((name) => conf.integer(name))
    .map((name) => `${name} has no effect: windrow fails a job rather than leave records out.`);
}
