// `windrow jar`, where Hadoop's own RunJar starts the user's main class, and `windrow classpath`.
import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { Refusal } from "../errors.ts";
import { jarSet } from "../jvm/jars.ts";
import { splitOptions } from "../jvm/jvm-settings.ts";
import { nameOf } from "../store/paths.ts";
import type { CommandOptions } from "./command-options.ts";
import { runDriverHere } from "./run-driver.ts";

export async function runJar(jar: string, args: string[], options: CommandOptions): Promise<void> {
  if (!statSync(jar, { throwIfNoEntry: false })?.isFile()) throw new Refusal(`There is no jar ${resolve(jar)}.`);
  const { HADOOP_CLASSPATH = "", HADOOP_OPTS = "", HADOOP_CLIENT_OPTS = "", HADOOP_USER_CLASSPATH_FIRST } = process.env;
  const paths = [options.input?.join(","), options.output].filter((path) => path !== undefined);
  const driver = {
    mainClass: "org.apache.hadoop.util.RunJar",
    args: [jar, ...args, ...paths],
    options: splitOptions(`${HADOOP_OPTS} ${HADOOP_CLIENT_OPTS}`),
    classpath: HADOOP_CLASSPATH.split(delimiter).filter(Boolean),
    classpathFirst: Boolean(HADOOP_USER_CLASSPATH_FIRST),
  };
  await runDriverHere(nameOf(jar), driver, options);
}

export async function printClasspath(): Promise<void> {
  console.log((await jarSet("hadoop", console.error)).join(delimiter));
}
