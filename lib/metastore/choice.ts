// Which metastore some properties mean.
import type { Properties } from "../hadoop/configuration.ts";
import { METASTORE_FOLDER } from "./versions.ts";

/** Set to true, it puts the embedded metastore in the place of the one that the other properties name. */
export const USE_EMBEDDED = "windrow.hive.metastore.embedded";

export const URIS = ["hive.metastore.uris", "metastore.thrift.uris"];
export const JDBC_URL = "javax.jdo.option.ConnectionURL";

export type MetastoreChoice = { kind: "embedded" } | { kind: "server"; uris: string } | { kind: "database" };

export function metastoreOf(properties: Properties): MetastoreChoice {
  if (properties[USE_EMBEDDED]?.trim() === "true") return { kind: "embedded" };
  const [uris] = URIS.flatMap((name) => properties[name]?.trim() || []);
  if (uris) return { kind: "server", uris };
  return { kind: properties[JDBC_URL]?.trim() ? "database" : "embedded" };
}

/** Those of a job's properties that choose a metastore, for its datasets and for all its actions. */
export function metastoreChoiceIn(properties: Properties): Properties {
  const names = [...URIS, USE_EMBEDDED, METASTORE_FOLDER];
  return Object.fromEntries(Object.entries(properties).filter(([name]) => names.includes(name)));
}
