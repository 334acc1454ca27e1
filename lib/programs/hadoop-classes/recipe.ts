// Reads from a job's properties what it is made of: commands, library classes, or classes that need a JVM.
import { COMPRESS_OUTPUT, isNativeCodec, OUTPUT_CODEC } from "../../formats/codecs/index.ts";
import type { Api } from "../../formats/format.ts";
import { inputFormatName, isNativeInputFormat } from "../../formats/input-formats.ts";
import { isNativeOutputFormat, outputFormatName } from "../../formats/output-formats.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { COMMAND_PROPERTIES, type Role } from "../streaming/command.ts";
import { foreignProtocols, outputTypesOf } from "../streaming/protocols.ts";
import {
  COMPARATORS,
  MAPPERS,
  PARTITIONERS,
  PIPE_CLASSES,
  PIPE_MAP_RUNNER,
  REDUCERS,
  type Reducer,
} from "./classes.ts";
import { keyFieldRanker, type Ranker } from "./comparators.ts";
import { hasNativeRegex, identity, REGEX, regexCounter } from "./mappers.ts";
import { hashPartitioner, type MakePartitioner } from "./partitioners.ts";
import type { Operator } from "./record-sink.ts";
import { classOf, LONG, type RecordType, type RecordTypes, TEXT, typeOfClass } from "./types.ts";

/** A role that a streaming command plays. */
export const COMMAND = "command";

export interface Recipe {
  api: Api;
  mapper: Operator | typeof COMMAND;
  /** Absent in a map-only job. */
  shuffle?: Shuffle;
  /** The classes that only a JVM can run. The rest of the recipe is good only if there are none. */
  foreign: string[];
}

export interface Shuffle {
  types: RecordTypes;
  combiner: Reducer | typeof COMMAND | undefined;
  partitioner: MakePartitioner;
  comparator: ((conf: Configuration) => Ranker | undefined) | undefined;
  reducer: Reducer | typeof COMMAND;
}

export const CLASS_PROPERTIES = {
  old: {
    mapper: "mapred.mapper.class",
    combiner: "mapred.combiner.class",
    partitioner: "mapred.partitioner.class",
    reducer: "mapred.reducer.class",
  },
  new: {
    mapper: "mapreduce.job.map.class",
    combiner: "mapreduce.job.combine.class",
    partitioner: "mapreduce.job.partitioner.class",
    reducer: "mapreduce.job.reduce.class",
  },
};

/** Sends a job to the JVM even if it names only classes that windrow has. */
export const USE_JVM = "windrow.jvm";

/** Other properties that name a class, each with the classes that change nothing. */
const HOOKS: Record<string, string[]> = {
  "mapred.map.runner.class": ["org.apache.hadoop.mapred.MapRunner", PIPE_MAP_RUNNER],
  "mapred.output.committer.class": ["org.apache.hadoop.mapred.FileOutputCommitter"],
  "mapreduce.input.pathFilter.class": [],
  "mapreduce.job.combiner.group.comparator.class": [],
  "stream.recordreader.class": [],
};

/** Whether windrow runs all of this job's classes itself. Any other job needs the Java program. */
export const runsNatively = (conf: Configuration): boolean => recipeOf(conf).foreign.length === 0;

export function recipeOf(conf: Configuration): Recipe {
  const classes = new JobClasses(conf);
  const { api, foreign } = classes;
  const mapper = classes.player("mapper", MAPPERS) ?? identity;
  const shuffle = conf.integer("mapreduce.job.reduces") === 0 ? undefined : shuffleOf(classes, mapper === COMMAND);

  for (const [property, harmless] of Object.entries(HOOKS)) {
    classes.find(property, (name) => harmless.includes(name) || undefined);
  }
  const [input, output] = [inputFormatName(conf, api), outputFormatName(conf, api)];
  if (!isNativeInputFormat(input)) foreign.push(input);
  if (!isNativeOutputFormat(output)) foreign.push(output);
  if (conf.boolean(COMPRESS_OUTPUT)) classes.find(OUTPUT_CODEC, (name) => isNativeCodec(name) || undefined);
  if (mapper === regexCounter && !hasNativeRegex(conf)) foreign.push(`RegexMapper with this ${REGEX}`);
  if (conf.boolean(USE_JVM)) foreign.push(`Hadoop's own classes, as ${USE_JVM} asks`);
  foreign.push(...foreignProtocols(conf));
  return { api, mapper, shuffle, foreign };
}

function shuffleOf(classes: JobClasses, mapperIsCommand: boolean): Shuffle {
  const { conf, api, foreign } = classes;
  const declared = (side: "key" | "value", usual: RecordType) =>
    classes.find(`mapreduce.map.output.${side}.class`, typeOfClass) ??
    classes.find(`mapreduce.job.output.${side}.class`, typeOfClass) ??
    usual;
  const types = mapperIsCommand
    ? outputTypesOf(conf, "mapper")
    : { key: declared("key", LONG), value: declared("value", TEXT) };
  const reducer = classes.player("reducer", REDUCERS) ?? { step: identity };
  const comparator = classes.find("mapreduce.job.output.key.comparator.class", (name) => COMPARATORS.get(name));

  // The old API groups by whole keys, whatever KeyFieldBasedComparator says. So do the sinks here, but not the new API.
  classes.find("mapreduce.job.output.group.comparator.class", (name) =>
    api === "old" && COMPARATORS.get(name) === keyFieldRanker ? name : undefined,
  );
  const groupsByFields = api === "new" && (reducer === COMMAND || reducer.step !== identity);
  if (comparator === keyFieldRanker && (types.key !== TEXT || groupsByFields)) {
    foreign.push(`KeyFieldBasedComparator over ${classOf(types.key)}, with this reducer`);
  }
  if (apiOf(conf, "reducer", api) !== api) foreign.push("a mapper and a reducer of different APIs");

  const partitioner = classes.find(CLASS_PROPERTIES[api].partitioner, (name) => PARTITIONERS.get(name));
  const combiner = classes.player("combiner", REDUCERS);
  return { types, combiner, partitioner: partitioner ?? hashPartitioner, comparator, reducer };
}

function apiOf(conf: Configuration, role: "mapper" | "reducer", otherwise: Api): Api {
  const isNew = conf.boolean(`mapred.${role}.new-api`);
  if (isNew !== undefined) return isNew ? "new" : "old";
  if (conf.get(CLASS_PROPERTIES.old[role]) || conf.get(COMMAND_PROPERTIES[role])) return "old";
  return conf.get(CLASS_PROPERTIES.new[role]) ? "new" : otherwise;
}

/** Looks up the classes that a job names, and keeps the names of those that are unknown. */
class JobClasses {
  readonly api: Api;
  readonly foreign: string[] = [];

  constructor(readonly conf: Configuration) {
    this.api = apiOf(conf, "mapper", apiOf(conf, "reducer", "old"));
  }

  find<Found>(property: string, lookUp: (name: string) => Found | undefined): Found | undefined {
    const name = this.conf.get(property)?.trim();
    const found = name ? lookUp(name) : undefined;
    if (name && found === undefined) this.foreign.push(name);
    return found;
  }

  player<Player>(role: Role, table: Map<string, Player>): Player | typeof COMMAND | undefined {
    const property = CLASS_PROPERTIES[this.api][role];
    const name = this.conf.get(property)?.trim();
    if (name && name !== PIPE_CLASSES[role]) return this.find(property, () => table.get(name));
    const command = this.conf.get(COMMAND_PROPERTIES[role]);
    if (role === "mapper") return name || command ? COMMAND : undefined;
    return command && command !== "NONE" ? COMMAND : undefined;
  }
}
