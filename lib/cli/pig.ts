// `windrow pig`, where Pig's own command line is the driver.

import { delimiter } from "node:path";
import { hiveProperties } from "../actions/hive/settings.ts";
import {
  HCATALOG_JARS,
  jvmOptionsFor,
  PIG_DEFAULTS,
  PIG_JARS,
  USE_HCATALOG,
  unsupportedEngine,
} from "../actions/pig/settings.ts";
import { Refusal } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { jarSet } from "../jvm/jars.ts";
import { splitOptions } from "../jvm/jvm-settings.ts";
import type { CommandOptions } from "./command-options.ts";
import { siteProperties } from "./hive.ts";
import { runDriverHere } from "./run-driver.ts";

export async function runPig(words: string[], options: CommandOptions): Promise<void> {
  const args = words.filter((word) => word !== USE_HCATALOG);
  if (args.length === 0) throw new Refusal("Give a script with -f FILE, or statements with -e.");
  const reason = unsupportedEngine(args);
  if (reason) throw new Refusal(reason);

  const { PIG_CLASSPATH = "", PIG_OPTS = "" } = process.env;
  const hiveSite = words.includes(USE_HCATALOG) ? await siteProperties(options) : undefined;
  const sets = [PIG_JARS, ...(hiveSite ? HCATALOG_JARS : [])];
  const classpath = PIG_CLASSPATH.split(delimiter).filter(Boolean);
  for (const set of sets) classpath.push(...(await jarSet(set, console.error)));

  function driverFor(given: Properties) {
    const properties = { ...PIG_DEFAULTS, ...(hiveSite ? hiveProperties({ ...hiveSite, ...given }) : options.D) };
    const settings = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
    const jvmOptions = [...jvmOptionsFor(args), ...settings, ...splitOptions(PIG_OPTS)];
    return { mainClass: "org.apache.pig.Main", args, options: jvmOptions, classpath };
  }
  await runDriverHere("pig", driverFor, options, sets);
}
