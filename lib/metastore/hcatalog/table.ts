// What a metastore knows of a table, and which of its partitions an address means.
import { UserError } from "../../errors.ts";
import type { Address, Partition } from "../../hadoop/hcat-uri.ts";

export interface Table {
  /** The columns that it is partitioned by, with Hive's names for their types. */
  keys: { name: string; type: string }[];
  /** As Hive names them: `day=2024-03-01/farm=north`, with %XX for what a folder's name cannot hold. */
  partitions: string[];
}

const WHOLE_NUMBER_TYPES = ["tinyint", "smallint", "int", "bigint"];

export function partitionNamed(name: string): Partition {
  const plain = (text: string) => text.replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  const pairs = name.split("/").map((pair) => pair.split("=").map(plain));
  return new Map(pairs.map(([key = "", value = ""]) => [key, value]));
}

/** The names of the partitions that have every value of the address. Throws a UserError for a key that is none. */
export function partitionsAt(table: Table, address: Address): string[] {
  const wanted = [...address.partition].map(([written, value]) => {
    const key = keyOf(table, address, written);
    // A template's ${MONTH} is 03, which an int column holds as 3.
    const normal = isNumeric(key) ? (text: string) => text.replace(/^(-?)0+(?=\d)/, "$1") : (text: string) => text;
    return (partition: Partition) => normal(partition.get(key.name) ?? "") === normal(value);
  });
  return [...partitionsOf(table)].flatMap(([name, partition]) => (wanted.every((has) => has(partition)) ? name : []));
}

/** False only if no partition has the values of the address, and a value of `written` that starts with `start`. */
export function mayHaveValue(table: Table, address: Address, written: string, start: string): boolean {
  const key = keyOf(table, address, written);
  const valueIn = (name: string) => partitionsOf(table).get(name)?.get(key.name);
  return partitionsAt(table, address).some((name) => isNumeric(key) || valueIn(name)?.startsWith(start));
}

const isNumeric = ({ type }: Table["keys"][number]) => WHOLE_NUMBER_TYPES.includes(type.toLowerCase());

function keyOf({ keys }: Table, { database, table }: Address, written: string) {
  const key = keys.find(({ name }) => name === written.toLowerCase());
  if (key) return key;
  const actual = keys.length > 0 ? `is partitioned by ${keys.map(({ name }) => name).join(", ")}` : "has no partitions";
  throw new UserError(`the table ${database}.${table} ${actual}, so there is no key "${written}"`);
}

/** A search asks about one table thousands of times. */
const parsed = new WeakMap<Table, Map<string, Partition>>();

function partitionsOf(table: Table): Map<string, Partition> {
  const partitions = parsed.get(table) ?? new Map(table.partitions.map((name) => [name, partitionNamed(name)]));
  parsed.set(table, partitions);
  return partitions;
}
