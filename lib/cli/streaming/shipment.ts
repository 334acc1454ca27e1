// The files that a streaming job's tasks are given.
import { statSync } from "node:fs";
import { isAbsolute, normalize, resolve } from "node:path";
import type { Configuration, Properties } from "../../hadoop/configuration.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import { PARTITION_FILE, SHIPPED_PARTITION_FILE } from "../../programs/hadoop-classes/partitioners.ts";
import { splitWords } from "../../programs/streaming/command.ts";
import { cacheFile } from "../../programs/working-folder.ts";
import { commandLinePath } from "../../store/paths.ts";
import type { StreamingOptions } from "./options.ts";
import type { Player } from "./players.ts";

/** A file that a command names is shipped unasked, up to this size. */
const MAX_UNASKED_BYTES = 16 << 20;

/** Every file that the tasks need. Those that properties name are shipped too, so that they reach a stack. */
export function shipmentOf(
  given: StreamingOptions,
  conf: Configuration,
  generic: CacheFile[],
  pathOf: (text: string) => string,
) {
  const properties: Properties = {};
  const cached = (typed: string[] = [], property: string) => {
    const uris = [...typed, conf.get(property) ?? ""].flatMap((list) => list.split(",")).filter(Boolean);
    if (conf.get(property)) properties[property] = "";
    return uris.map((uri) => cacheFile(uri, property.endsWith("archives"), pathOf));
  };
  const files = [
    ...generic,
    ...(given.file ?? []).map((path) => cacheFile(path, false, commandLinePath)),
    ...cached(given.cacheFile, "mapreduce.job.cache.files"),
    ...cached(given.cacheArchive, "mapreduce.job.cache.archives"),
  ];
  const partitionFile = conf.get(PARTITION_FILE);
  if (partitionFile && !files.some(({ link }) => link === partitionFile)) {
    files.push({ path: pathOf(partitionFile), link: SHIPPED_PARTITION_FILE, unpack: false });
    properties[PARTITION_FILE] = SHIPPED_PARTITION_FILE;
  }
  return { files, properties };
}

/** Hadoop's local mode runs commands in the current folder, so `-mapper "python3 map.py"` works there with no -files. */
export function filesNamedIn(players: Player[], shipped: CacheFile[]): CacheFile[] {
  const words = players.flatMap(({ command = "" }) => splitWords(command)).flatMap((word) => word.split(/[\s|;&<>]+/));
  return [...new Set(words.map((word) => normalize(word)))]
    .filter((name) => !isAbsolute(name) && !name.startsWith("..") && isSmallFile(name))
    .filter((name) => !shipped.some(({ link }) => `${name}/`.startsWith(`${normalize(link)}/`)))
    .map((name) => ({ path: resolve(name), link: name, unpack: false }));
}

function isSmallFile(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size <= MAX_UNASKED_BYTES;
  } catch {
    return false;
  }
}
