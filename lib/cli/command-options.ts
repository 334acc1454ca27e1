// The options of every command that runs a job.

import { type Command, InvalidArgumentError } from "commander";
import type { ClientOptions } from "../client/settings.ts";
import type { Properties } from "../hadoop/configuration.ts";

/** What `cdk deploy` calls the stack, in a clone and in a new project. */
export const DEFAULT_STACK = "Windrow";

export interface CommandOptions extends ClientOptions {
  json?: boolean;
}

export function withCommandOptions(
  command: Command,
  { output = "the folder to write, which must not exist" } = {},
): Command {
  return withPropertyOptions(command)
    .option("--input <path>", "a file, folder or glob to read; may be repeated", (path, all: string[] = []) => [
      ...all,
      path,
    ])
    .option("--output <path>", output)
    .option("--reducers <n>", "how many reducers; 0 for a map-only job", wholeNumber(0))
    .option("--root <dir>", "the folder or s3:// URL that stands in for HDFS")
    .option("--stack <name>", "run on this deployed stack instead of this machine")
    .option("--workers <n>", "how many tasks run at once", wholeNumber(1))
    .option("--dry-run", "print the splits and the estimated cost, and run nothing")
    .option("--max-cost <dollars>", "refuse to run if the estimated cost on AWS is above this", amount)
    .option("--json", "print the result as JSON on standard output");
}

export function withPropertyOptions(command: Command): Command {
  return command
    .option("-D <name=value>", "set a property; may be repeated", addProperty)
    .option("--config <file>", "read properties from a .properties or Hadoop XML file");
}

function addProperty(text: string, properties: Properties = {}): Properties {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write it as name=value.");
  return { ...properties, [text.slice(0, equals).trim()]: text.slice(equals + 1) };
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("Give a number from 0 to 65535.");
  return Number(text);
}

function amount(text: string): number {
  if (/^\$?(\d+\.?\d*|\.\d+)(e-?\d+)?$/.test(text)) return Number(text.replace("$", ""));
  throw new InvalidArgumentError("Give a number of dollars, such as 0.50.");
}
