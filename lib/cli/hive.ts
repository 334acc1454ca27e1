// `windrow hive`, where Hive is the driver.
import { delimiter, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { HIVE_COMMAND, type HiveArguments, parseArguments } from "../actions/hive/arguments.ts";
import { localDriver, type Script } from "../actions/hive/request.ts";
import { HIVE_JARS, WAREHOUSE } from "../actions/hive/settings.ts";
import { HIVE_SITE } from "../actions/hive/site.ts";
import { readProperties } from "../client/settings.ts";
import { Refusal } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { jarSet } from "../jvm/jars.ts";
import { splitOptions } from "../jvm/jvm-settings.ts";
import { METASTORE_FOLDER } from "../metastore/versions.ts";
import { fileStore } from "../store/files.ts";
import type { CommandOptions } from "./command-options.ts";
import { runDriverHere } from "./run-driver.ts";

export async function runHive(args: string[], options: CommandOptions): Promise<void> {
  const parsed = parseArguments(args, HIVE_COMMAND);
  const script = await scriptOf(parsed);
  const { HADOOP_CLASSPATH = "", HADOOP_CLIENT_OPTS = "" } = process.env;
  const site = await siteProperties(options);
  const jars = [...HADOOP_CLASSPATH.split(delimiter).filter(Boolean), ...(await jarSet(HIVE_JARS, console.error))];
  const driverFor = (given: Properties) => {
    const driver = localDriver(script, parsed, { ...site, ...given });
    return { ...driver, options: [...driver.options, ...splitOptions(HADOOP_CLIENT_OPTS)], classpath: jars };
  };
  await runDriverHere("hive", driverFor, options, [HIVE_JARS]);
}

async function scriptOf({ file, query, initFiles }: HiveArguments): Promise<Script> {
  if (file !== undefined && query !== undefined) throw new Refusal("Give -e or -f, and not both.");
  for (const name of [...initFiles, file ?? []].flat()) {
    if ((await fileStore.stat(resolve(name)))?.kind !== "file") throw new Refusal(`There is no file ${name}.`);
  }
  if (file !== undefined) return { name: file };
  if (query !== undefined) return { name: "-e", text: query };
  const piped = process.stdin.isTTY ? "" : await text(process.stdin);
  if (!piped.trim()) throw new Refusal("Give a script with -f FILE or on standard input, or statements with -e.");
  return { name: "stdin", text: piped };
}

/** With no root, the metastore and the warehouse are in the working folder, and not in the machine's /user. */
export async function siteProperties({ root, stack }: CommandOptions): Promise<Properties> {
  const here = { [METASTORE_FOLDER]: resolve("user/hive/metastore"), [WAREHOUSE]: resolve("user/hive/warehouse") };
  const folder = process.env.HIVE_CONF_DIR;
  const file = folder && resolve(join(folder, HIVE_SITE));
  const site = file && (await fileStore.stat(file)) ? await readProperties(fileStore, file) : {};
  return { ...(root === undefined && stack === undefined && here), ...site };
}
