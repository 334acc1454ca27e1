// The properties that Hadoop's own StreamJob sets. Its classes read them too, when a job needs the JVM.
import type { Configuration, Properties } from "../../hadoop/configuration.ts";
import { REDUCERS } from "../../mapreduce/settings.ts";
import { PIPE_MAP_RUNNER } from "../../programs/hadoop-classes/classes.ts";
import { CLASS_PROPERTIES, USE_JVM } from "../../programs/hadoop-classes/recipe.ts";
import { COMMAND_PROPERTIES } from "../../programs/streaming/command.ts";
import { resolveProtocols } from "../../programs/streaming/protocols.ts";
import { parseSetting } from "../hadoop-options.ts";
import type { StreamingOptions } from "./options.ts";
import type { Player } from "./players.ts";

export function streamingProperties(given: StreamingOptions, conf: Configuration, players: Player[]): Properties {
  return { ...formatProperties(given), ...playerProperties(given, players), ...protocolProperties(conf, players) };
}

function formatProperties({
  inputformat,
  inputreader,
  outputformat,
  lazyOutput,
  libjars,
}: StreamingOptions): Properties {
  const properties: Properties = {};
  const [reader, ...settings] = inputreader?.[0]?.split(",") ?? [];
  if (reader) {
    properties["mapred.input.format.class"] = inStreamingPackage("StreamInputFormat");
    properties["stream.recordreader.class"] = inStreamingPackage(reader);
    for (const setting of settings) Object.assign(properties, parseSetting(`stream.recordreader.${setting}`));
  }
  if (inputformat?.[0]) properties["mapred.input.format.class"] = withPackage(inputformat[0]);
  // The files may hold Writables that only those jars know.
  if (libjars && inputformat?.[0]?.includes("SequenceFile")) properties[USE_JVM] = "true";
  if (outputformat?.[0]) properties["mapred.output.format.class"] = withPackage(outputformat[0]);
  if (lazyOutput) {
    properties["mapreduce.output.lazyoutputformat.outputformat"] = withPackage(outputformat?.[0] ?? "TextOutputFormat");
    properties["mapred.output.format.class"] = "org.apache.hadoop.mapred.lib.LazyOutputFormat";
  }
  return properties;
}

const inStreamingPackage = (name: string) => (name.includes(".") ? name : `org.apache.hadoop.streaming.${name}`);

const withPackage = (name: string) =>
  /^(KeyValueText|SequenceFile(AsText)?|Text)(In|Out)putFormat$/.test(name) ? `org.apache.hadoop.mapred.${name}` : name;

function playerProperties(given: StreamingOptions, players: Player[]): Properties {
  const properties: Properties = { "mapred.mapper.new-api": "false", "mapred.reducer.new-api": "false" };
  for (const { role, className, command } of players) {
    properties[CLASS_PROPERTIES.old[role]] = className;
    if (command === undefined) continue;
    properties[COMMAND_PROPERTIES[role]] = encodeURIComponent(command).replaceAll("%20", "+");
    if (role === "mapper") properties["mapred.map.runner.class"] = PIPE_MAP_RUNNER;
  }
  if (given.partitioner?.[0]) properties[CLASS_PROPERTIES.old.partitioner] = given.partitioner[0];
  for (const setting of given.cmdenv ?? []) parseSetting(setting);
  properties["stream.addenvironment"] = ["HADOOP_ROOT_LOGGER=", ...(given.cmdenv ?? [])].join(" ");
  return properties;
}

function protocolProperties(conf: Configuration, players: Player[]): Properties {
  const properties: Properties = {};
  for (const [side, role] of [["map", "mapper"] as const, ["reduce", "reducer"] as const]) {
    const { properties: protocols, key, value } = resolveProtocols(conf, side);
    Object.assign(properties, protocols);
    const isCommand = players.some((player) => player.role === role && player.command !== undefined);
    if (!isCommand && !conf.get(`stream.${side}.output`)) continue;
    const scopes = side === "reduce" ? ["job"] : conf.integer(REDUCERS) === 0 ? ["map", "job"] : ["map"];
    for (const scope of scopes) {
      properties[`mapreduce.${scope}.output.key.class`] = key;
      properties[`mapreduce.${scope}.output.value.class`] = value;
    }
  }
  return properties;
}
