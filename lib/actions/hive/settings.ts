// How Hive is set up to run on windrow, in an action and at the terminal.
import type { Properties } from "../../hadoop/configuration.ts";
import { JDBC_URL, metastoreOf, URIS } from "../../metastore/choice.ts";
import { DEFAULT_METASTORE_FOLDER, METASTORE_FOLDER } from "../../metastore/versions.ts";

export const HIVE_JARS = "hive";
export const WAREHOUSE = "hive.metastore.warehouse.dir";

const DEFAULTS: Properties = {
  "hive.execution.engine": "mr",
  // The driver's staging folder, which is deleted however the script ends.
  "hive.exec.scratchdir": "/_mounts/staging/hive",
  // Hive would look at its jobs only once a second.
  "hive.exec.counters.pull.interval": "50",
  // There are no reports of single tasks, and there is no DistCp for large files.
  "hive.exec.show.job.failure.debug.info": "false",
  "hive.exec.copyfile.maxsize": String(Number.MAX_SAFE_INTEGER),
  // These serve a server that lives for long.
  "hive.query.results.cache.enabled": "false",
  "hive.server2.materializedviews.registry.impl": "DUMMY",
  "hive.materializedview.rewriting": "false",
  "hive.query.reexecution.enabled": "false",
  // It would cost most inserts a second job.
  "hive.stats.column.autogather": "false",
};

const EMBEDDED_DEFAULTS: Properties = {
  [METASTORE_FOLDER]: DEFAULT_METASTORE_FOLDER,
  // Hive 4 would turn every table that is not transactional into an external one.
  "metastore.metadata.transformer.class": " ",
};

/** See Metastore.java and Database.java. */
const EMBEDDED: Properties = {
  ...Object.fromEntries(URIS.map((name) => [name, ""])),
  [JDBC_URL]: "jdbc:windrow:metastore",
  "javax.jdo.option.ConnectionDriverName": "windrow.hive.Database",
  "metastore.hmshandler.proxy": "windrow.hive.Metastore",
  "hive.metastore.hmshandler.proxy": "windrow.hive.Metastore",
  "hive.metastore.schema.verification": "false",
  "hive.metastore.schema.verification.record.version": "false",
  "hive.hmshandler.retry.attempts": "1",
  "hive.metastore.failure.retries": "0",
  "datanucleus.connectionPoolingType": "None",
  "datanucleus.schema.autoCreateAll": "false",
  "datanucleus.rdbms.checkExistTablesOrViews": "false",
  "datanucleus.rdbms.initializeColumnInfo": "NONE",
};

/** What a JVM with Hive's jars needs beside `given`. Unless they name a metastore, it gets the one in the root. */
export function hiveProperties(given: Properties): Properties {
  if (metastoreOf(given).kind === "embedded") return { ...DEFAULTS, ...EMBEDDED_DEFAULTS, ...given, ...EMBEDDED };
  const { [METASTORE_FOLDER]: _, ...others } = given;
  return { ...DEFAULTS, ...others };
}
