// hcat://HOST/DATABASE/TABLE/KEY=VALUE;KEY=VALUE. The host means nothing: settings say which metastore is meant.
import { UserError } from "../errors.ts";

/** Keys and their values, in the order in which they were written. */
export type Partition = Map<string, string>;

export interface Address {
  database: string;
  table: string;
  /** Empty for the table itself. It need not have all the table's keys. */
  partition: Partition;
}

export const isHcat = (uri: string): boolean => /^hcat:\/\//i.test(uri);

/** Several servers may be listed, each with its scheme. */
const URI = /^hcat:\/\/[^/,]+(?:,(?:hcat:\/\/)?[^/,]+)*\/(\w+)\/(\w+)(?:\/([^/]*)\/?)?$/i;

export function parseAddress(uri: string): Address {
  const [, database, table, pairs = ""] = URI.exec(uri) ?? [];
  const fault = (what: string) =>
    new UserError(`${uri} ${what}. Write hcat://HOST/DATABASE/TABLE/KEY=VALUE;KEY=VALUE.`, "E0906");
  if (!database || !table) throw fault("names no table or partition");

  const partition: Partition = new Map();
  for (const pair of pairs.split(";").filter(Boolean)) {
    const [, key, value] = /^(\w+)=([^=]+)$/.exec(pair) ?? [];
    if (!key || !value) throw fault(`has "${pair}" where a key and its value belong`);
    try {
      partition.set(key, decodeURIComponent(value));
    } catch {
      throw fault("has a % that starts no escape");
    }
  }
  return { database, table, partition };
}

/** A string literal of Hive's and of Pig's. */
export const quoted = (value: string): string => `'${value.replace(/['\\]/g, "\\$&")}'`;
