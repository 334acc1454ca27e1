// `windrow pig`, where Pig's own command line is the driver.

import { delimiter } from "node:path";
import { PIG_DEFAULTS, PIG_JARS, unsupportedEngine } from "../actions/pig/settings.ts";
import { Refusal } from "../errors.ts";
import { jarSet } from "../programs/java/jars.ts";
import { splitOptions } from "../programs/java/jvm-options.ts";
import type { JobOptions } from "./job-options.ts";
import { runDriverHere } from "./run-driver.ts";

export async function runPig(args: string[], options: JobOptions): Promise<void> {
  if (args.length === 0) throw new Refusal("Give a script with -f FILE, or statements with -e.");
  const reason = unsupportedEngine(args);
  if (reason) throw new Refusal(reason);
  const { PIG_CLASSPATH = "", PIG_OPTS = "" } = process.env;
  const properties = Object.entries({ ...PIG_DEFAULTS, ...options.D }).map(([name, value]) => `-D${name}=${value}`);
  const driver = {
    mainClass: "org.apache.pig.Main",
    args,
    options: [...properties, ...splitOptions(PIG_OPTS)],
    classpath: [...PIG_CLASSPATH.split(delimiter).filter(Boolean), ...(await jarSet(PIG_JARS, console.error))],
  };
  await runDriverHere("pig", driver, options, PIG_JARS);
}
