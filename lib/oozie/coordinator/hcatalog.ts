// The coord: functions that take an event's hcat:// URIs apart.
import { type Address, parseAddress, quoted } from "../../hadoop/hcat-uri.ts";
import type { ElFunction } from "../el/language.ts";
import { ElError, toText, type Value } from "../el/values.ts";

/** The URIs of the event that has this name. */
type Event<Facts> = (facts: Facts, name: Value) => string[];

export function hcatalogInputFunctions<Facts>(event: Event<Facts>): Record<string, ElFunction<Facts>> {
  const all = (facts: Facts, name: Value) => event(facts, name).map(parseAddress);
  // As in Oozie, values are compared as text.
  const sorted = (facts: Facts, name: Value, key: Value) =>
    some(all(facts, name), name)
      .map((address) => valueAt(address, key))
      .sort();
  return {
    "coord:databaseIn": (facts, name) => some(all(facts, name), name)[0].database,
    "coord:tableIn": (facts, name) => some(all(facts, name), name)[0].table,
    "coord:dataInPartitionMin": (facts, name, key) => sorted(facts, name, key)[0],
    "coord:dataInPartitionMax": (facts, name, key) => sorted(facts, name, key).at(-1),
    "coord:dataInPartitionFilter"(facts, name, type) {
      const equals = toText(type).toLowerCase() === "pig" ? "==" : "=";
      const filters = all(facts, name).map((address) => `(${comparisons(address, equals).join(" AND ")})`);
      return filters.join(" OR ");
    },
    "coord:dataInPartitions"(facts, name, type) {
      if (toText(type) !== "hive-export") throw new ElError(`the only type is hive-export, not "${toText(type)}".`);
      const [address, another] = some(all(facts, name), name);
      if (another) throw new ElError(`hive-export takes one partition, and "${toText(name)}" has several.`);
      return comparisons(address, "=").join(",");
    },
  };
}

export function hcatalogOutputFunctions<Facts>(event: Event<Facts>): Record<string, ElFunction<Facts>> {
  const first = (facts: Facts, name: Value) => some(event(facts, name).map(parseAddress), name)[0];
  return {
    "coord:databaseOut": (facts, name) => first(facts, name).database,
    "coord:tableOut": (facts, name) => first(facts, name).table,
    "coord:dataOutPartitionValue": (facts, name, key) => valueAt(first(facts, name), key),
    "coord:dataOutPartitions": (facts, name) =>
      quoted([...first(facts, name).partition].map((pair) => pair.join("=")).join(",")),
  };
}

function some([first, ...rest]: Address[], name: Value): [Address, ...Address[]] {
  if (!first) throw new ElError(`"${toText(name)}" has no instance: its dataset starts later.`);
  return [first, ...rest];
}

function valueAt({ partition }: Address, key: Value): string {
  const value = partition.get(toText(key));
  if (value !== undefined) return value;
  throw new ElError(`the dataset has no key "${toText(key)}". It has ${[...partition.keys()].join(", ") || "none"}.`);
}

const comparisons = ({ partition }: Address, equals: string) =>
  [...partition].map(([key, value]) => key + equals + quoted(value));
