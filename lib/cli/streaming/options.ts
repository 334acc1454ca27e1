// Hadoop Streaming's options.
import { MAX_SPLIT_SIZE } from "../../formats/splits.ts";
import type { Configuration, Properties } from "../../hadoop/configuration.ts";
import { MAPS, REDUCERS } from "../../mapreduce/settings.ts";
import { type Arity, GENERIC_OPTIONS, type Given } from "../hadoop-options.ts";

export const STREAMING_OPTIONS = {
  ...GENERIC_OPTIONS,
  input: "many",
  output: "one",
  mapper: "one",
  combiner: "one",
  reducer: "one",
  partitioner: "one",
  numReduceTasks: "one",
  inputformat: "one",
  inputreader: "one",
  outputformat: "one",
  lazyOutput: "flag",
  io: "one",
  cmdenv: "one",
  file: "many",
  cacheFile: "many",
  cacheArchive: "many",
  jobconf: "one",
  additionalconfspec: "one",
  dfs: "one",
  mapdebug: "one",
  reducedebug: "one",
  background: "flag",
  verbose: "flag",
  debug: "flag",
} satisfies Record<string, Arity>;

export type StreamingOptions = Given<keyof typeof STREAMING_OPTIONS>;

const WITHOUT_EFFECT = {
  mapdebug: "a failed command's standard error is in the job's message",
  reducedebug: "a failed command's standard error is in the job's message",
  background: "the command waits for its job",
} as const;

const FIRST_WINS = [
  "output",
  "mapper",
  "combiner",
  "reducer",
  "partitioner",
  "numReduceTasks",
  "inputformat",
  "outputformat",
] as const;

/** What the user asked for that will not happen. */
export function notesOn(given: StreamingOptions, conf: Configuration): string[] {
  const notes = Object.entries(WITHOUT_EFFECT)
    .filter(([option]) => option in given)
    .map(([option, reason]) => `-${option} has no effect: ${reason}.`);
  for (const option of FIRST_WINS) {
    if (given[option]?.[1] !== undefined) notes.push(`As on Hadoop, only the first -${option} counts.`);
  }
  if (conf.get(MAX_SPLIT_SIZE) && !given.inputformat) {
    notes.push(`As on Hadoop, ${MAX_SPLIT_SIZE} has no effect on streaming. Set ${MAPS} or dfs.blocksize.`);
  }
  return notes;
}

/** Folds the options that only set properties into the generic ones. They win over `properties`. */
export function withGenericSpellings(given: StreamingOptions, properties: Properties): StreamingOptions {
  const { D = [], jobconf = [], conf = [], additionalconfspec = [], fs = [], dfs = [], io = [] } = given;
  const reducers = given.reducer?.[0] === "NONE" ? ["0"] : (given.numReduceTasks?.slice(0, 1) ?? []);
  const streams = ["map.input", "map.output", "reduce.input", "reduce.output"];
  const settings = [
    ...Object.entries(properties).map(([name, value]) => `${name}=${value}`),
    ...D,
    ...jobconf,
    ...streams.flatMap((stream) => io.map((name) => `stream.${stream}=${name}`)),
    ...reducers.map((count) => `${REDUCERS}=${count}`),
  ];
  return { ...given, D: settings, conf: [...conf, ...additionalconfspec], fs: [...fs, ...dfs] };
}
