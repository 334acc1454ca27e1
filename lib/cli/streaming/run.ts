// `windrow streaming`: Hadoop Streaming's command line, run as a workflow of one action.
import { Refusal } from "../../errors.ts";
import { splitPathList } from "../../formats/globs.ts";
import { Configuration, type Properties } from "../../hadoop/configuration.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import { MAPS, REDUCERS } from "../../mapreduce/settings.ts";
import { PARTITION_FILE, SHIPPED_PARTITION_FILE } from "../../programs/library/partitioners.ts";
import { cacheFile } from "../../programs/working-folder.ts";
import { openStore } from "../../store/open.ts";
import { commandLinePath } from "../../store/paths.ts";
import { hadoopPath, readGenericOptions, takeAllOptions } from "../hadoop-options.ts";
import type { JobOptions } from "../job-options.ts";
import { givenProperties, loginName } from "../job-settings.ts";
import { runAction } from "../run-action.ts";
import { notesOn, STREAMING_OPTIONS, type StreamingOptions, withGenericSpellings } from "./options.ts";
import { filesNamedIn, playersOf } from "./players.ts";
import { streamingProperties } from "./properties.ts";

/** As in Hadoop's local mode, a file is cut only every 32 MiB. */
const DEFAULTS = { [MAPS]: "1", "fs.local.block.size": String(32 << 20), "mapreduce.job.name": "streaming" };

export async function runStreaming(args: string[], options: JobOptions): Promise<void> {
  const store = openStore();
  const root = options.root === undefined ? undefined : commandLinePath(options.root);
  const settings = await givenProperties(store, options);
  if (options.reducers !== undefined) settings[REDUCERS] = String(options.reducers);
  const given = withGenericSpellings(takeAllOptions(args, STREAMING_OPTIONS), settings);
  const generic = await readGenericOptions(given, store, root);
  const conf = new Configuration(DEFAULTS, generic.properties);
  const pathOf = (text: string) => hadoopPath(text, root, conf.get("fs.defaultFS"), loginName());

  const typedInput = [...(given.input ?? []), ...(options.input ?? [])];
  const typedOutput = given.output?.[0] ?? options.output;
  if (typedInput.length === 0) throw new Refusal("Say what to read, with -input PATH. See windrow streaming -help.");
  if (typedOutput === undefined) throw new Refusal("Say where to write, with -output FOLDER.");

  const shipped = shipment(given, conf, generic.files, pathOf);
  const players = playersOf(given, conf, shipped.files, generic.classpath.length > 0);
  for (const note of [...generic.notes, ...notesOn(given)]) console.error(`windrow: ${note}`);
  await runAction(
    {
      name: "streaming",
      properties: conf.with({ ...shipped.properties, ...streamingProperties(given, conf, players) }).properties,
      files: [...shipped.files, ...filesNamedIn(players, shipped.files)],
      classpath: generic.classpath,
    },
    {
      ...options,
      D: undefined,
      config: undefined,
      reducers: undefined,
      input: typedInput.flatMap(splitPathList).map((path) => splitPathList(pathOf(path)).join("\\,")),
      output: pathOf(typedOutput),
    },
  );
}

/** Every file that the tasks need. Those that properties name are shipped too, so that they reach a stack. */
function shipment(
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
