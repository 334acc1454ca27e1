// Reads a table from the rows that the root's own metastore has saved. The names are those of Hive's schema.

import type { Address } from "../../hadoop/hcat-uri.ts";
import type { Metastore } from "../versions.ts";
import type { Table } from "./table.ts";

export function tableIn(metastore: Metastore, { database, table }: Address): Table | undefined {
  const [databaseId] = select(metastore, "DBS", ["DB_ID"], { NAME: database.toLowerCase() }).flat();
  if (databaseId === undefined) return undefined;
  const [TBL_ID] = select(metastore, "TBLS", ["TBL_ID"], { DB_ID: databaseId, TBL_NAME: table.toLowerCase() }).flat();
  if (TBL_ID === undefined) return undefined;
  const keys = select(metastore, "PARTITION_KEYS", ["PKEY_NAME", "PKEY_TYPE"], { TBL_ID });
  return {
    keys: keys.map(([name = "", type = ""]) => ({ name, type })),
    partitions: select(metastore, "PARTITIONS", ["PART_NAME"], { TBL_ID }).flat(),
  };
}

function select({ tables }: Metastore, from: string, wanted: string[], where: Record<string, string>): string[][] {
  const { columns = [], rows = [] } = tables[from] ?? {};
  const conditions = Object.entries(where).map(([name, value]) => ({ at: columns.indexOf(name), value }));
  const places = wanted.map((name) => columns.indexOf(name));
  return rows
    .filter((row) => conditions.every(({ at, value }) => row[at] === value))
    .map((row) => places.map((at) => row[at] ?? ""));
}
