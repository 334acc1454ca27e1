// What `-mapper`, `-combiner` and `-reducer` name: a class, or a command.
import { resolve } from "node:path";
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import { REDUCERS } from "../../mapreduce/settings.ts";
import {
  AGGREGATE_COMBINER,
  AGGREGATE_REDUCER,
  COMPARATORS,
  PARTITIONERS,
  PIPE_CLASSES,
} from "../../programs/hadoop-classes/classes.ts";
import { recipeOf } from "../../programs/hadoop-classes/recipe.ts";
import type { Role } from "../../programs/streaming/command.ts";
import { nameOf } from "../../store/paths.ts";
import type { StreamingOptions } from "./options.ts";

const JAVA_CLASS = /^([a-z_]\w*\.)*[A-Z][\w$]*$/;

export interface Player {
  role: Role;
  className: string;
  command?: string;
}

export function playersOf(
  given: StreamingOptions,
  conf: Configuration,
  files: CacheFile[],
  hasJars: boolean,
): Player[] {
  const playerOf = (role: Role, text: string | undefined): Player[] => {
    if (text === undefined) return [];
    const isShipped = files.some(({ link }) => link === text);
    const isClass = JAVA_CLASS.test(text) && !isShipped && (hasJars || text.startsWith("org.apache.hadoop."));
    return [isClass ? { role, className: text } : { role, className: PIPE_CLASSES[role], command: local(text, files) }];
  };
  const mapper = playerOf("mapper", given.mapper?.[0]);
  const [reducer] = given.reducer ?? [];
  if (conf.integer(REDUCERS) === 0) return mapper;
  if (reducer?.toLowerCase() === "aggregate") {
    return [...mapper, ...playerOf("combiner", AGGREGATE_COMBINER), ...playerOf("reducer", AGGREGATE_REDUCER)];
  }
  return [...mapper, ...playerOf("combiner", given.combiner?.[0]), ...playerOf("reducer", reducer)];
}

/** With no jars, a class that is not Hadoop's is a slip, and no JVM need start to find that out. */
export function refuseUnknownClasses(conf: Configuration): void {
  const unknown = recipeOf(conf).foreign.find((name) => JAVA_CLASS.test(name) && !name.startsWith("org.apache."));
  if (!unknown) return;
  const known = [...PARTITIONERS.keys(), ...COMPARATORS.keys()].find((name) => name.endsWith(`.${unknown}`));
  throw new Refusal(`Class not found: ${unknown}. ${known ? `Write ${known}.` : "Give its jar with -libjars."}`);
}

/** A command that starts with the path of a shipped file runs the copy in the working folder. */
function local(command: string, files: CacheFile[]): string {
  return command.replace(/^[^ ]+/, (program) => {
    const shipped = files.find(({ path, unpack }) => path === resolve(program) && !unpack);
    return shipped?.link === nameOf(program) ? shipped.link : program;
  });
}
