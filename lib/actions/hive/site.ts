// An action's hive-site.xml, which windrow reads, and replaces with one of its own.
import type { Properties } from "../../hadoop/configuration.ts";
import { metastoreChoiceIn } from "../../metastore/choice.ts";
import type { ActionContext } from "../action.ts";

export const HIVE_SITE = "hive-site.xml";

/** From the weakest: the job's choice of a metastore, a hive-site.xml among the action's files, its configuration. */
export async function hiveConfiguration({ run, store, files, configuration }: ActionContext): Promise<Properties> {
  const file = (await files()).find(({ link }) => link === HIVE_SITE);
  const xml = file && (await store.get(file.path));
  const site = xml ? (await import("../../oozie/properties.ts")).parseConfiguration(xml, file.path) : {};
  return { ...metastoreChoiceIn(run.properties), ...site, ...(await configuration()) };
}
