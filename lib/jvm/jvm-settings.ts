// What a JVM is started with.

import { delimiter, join } from "node:path";
import { thisFunction } from "../installation.ts";
import { heapFor } from "./jvm-options.ts";

export interface JvmSettings {
  mainClass: string;
  args: string[];
  /** For the `java` command. They win over windrow's own. */
  options: string[];
  /** Local jars and folders, which come after Hadoop's unless `classpathFirst`. */
  classpath: string[];
  classpathFirst?: boolean;
  /** Small files to put on the class path: the text of each, by its name. */
  resources?: Record<string, string>;
  /** The environment to start from, if not this process's. */
  inherited?: NodeJS.ProcessEnv;
  /** Added to it. */
  env: Record<string, string>;
  /** Hadoop's user. */
  user: string;
  /** Left out, it is an empty folder of the JVM's own. */
  cwd?: string;
  /** The file descriptors that stand for its standard input, output and error. Left out, `onOutput` gets the text. */
  stdio?: [number, number, number];
}

/** Code written for Java 8 reaches into these. */
const OPENED_PACKAGES = [
  ...["java.io", "java.lang", "java.lang.reflect", "java.math", "java.net", "java.nio", "java.text", "java.util"],
  ...["java.util.concurrent", "java.util.concurrent.atomic", "java.util.regex", "java.util.zip", "sun.nio.ch"],
];
const BASE_OPTIONS = [
  "-Dfile.encoding=UTF-8",
  "-Djava.security.manager=allow",
  "-XX:-UsePerfData",
  // Old workflows carry options that Java has since dropped, such as -XX:MaxPermSize.
  "-XX:+IgnoreUnrecognizedVMOptions",
  ...OPENED_PACKAGES.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
];

/** `folder` is the JVM's own. */
export function argumentsOf(settings: JvmSettings, [bridge = "", ...hadoop]: string[], folder: string): string[] {
  const { classpath, options } = settings;
  const jars = settings.classpathFirst ? [...classpath, ...hadoop] : [...hadoop, ...classpath];
  // The JVM refuses two collectors. This one starts fastest, and leaves the other cores to other tasks.
  const collector = options.some((option) => /^-XX:\+Use\w+GC$/.test(option)) ? [] : ["-XX:+UseSerialGC"];
  // Java cannot see a function's limit, and must leave some of it to Node.
  const heap = heapFor(Number(thisFunction()?.megabytes), 0.6);
  return [
    ...[...BASE_OPTIONS, ...collector, ...heap, `-Djava.io.tmpdir=${join(folder, "tmp")}`, ...options],
    ...["-cp", [bridge, ...jars, join(folder, "resources")].join(delimiter), settings.mainClass, ...settings.args],
  ];
}

export function environmentOf({ inherited = process.env, env, user }: JvmSettings, folder: string): NodeJS.ProcessEnv {
  // Java reads arguments and file names by the locale, and garbles all but ASCII if the one named is not installed.
  return { ...inherited, LC_ALL: "C.UTF-8", ...env, HADOOP_USER_NAME: user, WINDROW_JVM_FOLDER: folder };
}
