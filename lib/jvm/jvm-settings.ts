// What a JVM is started with.
import { delimiter, join } from "node:path";
import type { Configuration } from "../hadoop/configuration.ts";
import { thisFunction } from "../installation.ts";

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

/** Hadoop's default for `mapreduce.job.heap.memory-mb.ratio`. */
const HEAP_SHARE = 0.8;

/** Cuts options apart as the shell of a YARN container does: at white space, except inside quotes. */
export function splitOptions(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The heap that goes with a container of this size. Put it first, so that the user's own -Xmx wins. */
export function heapFor(megabytes: number | undefined, share = HEAP_SHARE): string[] {
  return megabytes && megabytes > 0 ? [`-Xmx${Math.ceil(megabytes * share)}m`] : [];
}

/** Reads Hadoop's `A=1,B=$B:2`. */
export function parseEnvironment(text: string): Record<string, string> {
  const settings = text.split(/,\s*(?=[A-Za-z_]\w*=)/).flatMap((setting) => {
    const [, name, value] = /^\s*(\w+)=(.*)$/s.exec(setting) ?? [];
    return name && value !== undefined
      ? [[name, value.replace(/\$(\w+)/g, (_, other) => process.env[other] ?? "")]]
      : [];
  });
  return Object.fromEntries(settings);
}

export function taskJvmOptions(conf: Configuration, side: "map" | "reduce") {
  const share = Number(conf.get("mapreduce.job.heap.memory-mb.ratio")) || HEAP_SHARE;
  const options = conf.get(`mapreduce.${side}.java.opts`) ?? conf.get("mapred.child.java.opts") ?? "";
  const prefix = `mapreduce.${side}.env.`;
  const singleVariables = Object.keys(conf.properties)
    .filter((name) => name.startsWith(prefix))
    .map((name) => [name.slice(prefix.length), conf.get(name)]);
  return {
    options: [...heapFor(conf.integer(`mapreduce.${side}.memory.mb`), share), ...splitOptions(options)],
    env: {
      ...parseEnvironment(conf.get(`mapreduce.${side}.env`) ?? conf.get("mapred.child.env") ?? ""),
      ...Object.fromEntries(singleVariables),
    },
  };
}
