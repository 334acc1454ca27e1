// The metastore that hcat:// URIs mean: the root's own, unless the settings name the user's.
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { type Address, parseAddress, quoted } from "../../hadoop/hcat-uri.ts";
import type { Root } from "../../hadoop/root.ts";
import type { Store } from "../../store/store.ts";
import { JDBC_URL, metastoreChoiceIn, metastoreOf, USE_EMBEDDED } from "../choice.ts";
import { METASTORE_FOLDER, type Metastore, readMetastore } from "../versions.ts";
import { RemoteMetastore } from "./remote.ts";
import { partitionNamed, partitionsAt, type Table } from "./table.ts";

export interface MetastoreContext {
  store: Store;
  root: Root;
  properties: Properties;
}

/** Runs a statement in Hive, with this configuration, and throws if it fails. */
export type RunHive = (statement: string, properties: Properties) => Promise<void>;

/** Why hcat:// URIs cannot be followed with these properties, if they cannot. */
export function unsupportedMetastore(properties: Properties): string | undefined {
  if (metastoreOf(properties).kind !== "database") return undefined;
  return `hcat:// cannot reach the metastore's database, which ${JDBC_URL} names. Set hive.metastore.uris to its server.`;
}

/** Names the metastore, since the host in the URI may suggest another. */
export function noSuchTable({ properties }: MetastoreContext, { database, table }: Address): string {
  const choice = metastoreOf(properties);
  return choice.kind === "server"
    ? `the metastore ${choice.uris} has no table ${database}.${table}`
    : `the root's metastore has no table ${database}.${table}; hive.metastore.uris can name another`;
}

/** Undefined for the root's own. */
function remoteOf({ root, properties }: MetastoreContext): RemoteMetastore | undefined {
  const reason = unsupportedMetastore(properties);
  if (reason) throw new UserError(reason);
  const choice = metastoreOf(properties);
  return choice.kind === "server" ? new RemoteMetastore(choice.uris, root.user) : undefined;
}

/** Undefined if there is no such table. It starts no JVM. */
export async function readTable(context: MetastoreContext, address: Address): Promise<Table | undefined> {
  const { store, root, properties } = context;
  return (
    remoteOf(context)?.table(address) ??
    tableIn(await readMetastore(store, root, properties[METASTORE_FOLDER]), address)
  );
}

/** The table that a URI names, or any partition that has the values which it gives. */
export async function exists(context: MetastoreContext, uri: string): Promise<boolean> {
  const address = parseAddress(uri);
  const table = await readTable(context, address);
  return table !== undefined && (address.partition.size === 0 || partitionsAt(table, address).length > 0);
}

/**
 * Drops the table that a URI names, or every partition that has the values which it gives. None is no fault, but a
 * missing table may mean the wrong metastore, so `warn` hears of it.
 */
export async function drop(context: MetastoreContext, uri: string, runHive: RunHive, warn?: (message: string) => void) {
  const address = parseAddress(uri);
  const isWhole = address.partition.size === 0;
  // An empty variable in a path must not cost the user the table.
  if (isWhole && /[/;]$/.test(uri))
    throw new UserError(`${uri} names no partition. To drop the table, end with its name.`);
  try {
    const table = await readTable(context, address);
    if (!table) return warn?.(`There is nothing to drop at ${uri}: ${noSuchTable(context, address)}.`);
    const partitions = isWhole ? [] : partitionsAt(table, address);
    if (!isWhole && partitions.length === 0) return;
    const settings = {
      ...metastoreChoiceIn(context.properties),
      [USE_EMBEDDED]: "true",
      "hive.variable.substitute": "false",
    };
    await (remoteOf(context)?.drop(address, partitions) ?? runHive(dropStatement(address, partitions), settings));
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${uri} was not dropped: ${error.message}`) : error;
  }
}

function dropStatement({ database, table }: Address, partitions: string[]): string {
  const name = `\`${database}\`.\`${table}\``;
  const clause = (partition: string) =>
    `PARTITION (${[...partitionNamed(partition)].map(([key, value]) => `\`${key}\`=${quoted(value)}`).join(", ")})`;
  if (partitions.length === 0) return `DROP TABLE IF EXISTS ${name};`;
  return `ALTER TABLE ${name} DROP IF EXISTS ${partitions.map(clause).join(", ")};`;
}

function tableIn(metastore: Metastore, { database, table }: Address): Table | undefined {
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
