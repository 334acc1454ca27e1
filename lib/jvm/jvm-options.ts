// The options and environment that a job asks for its JVMs.
import type { Configuration } from "../hadoop/configuration.ts";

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
