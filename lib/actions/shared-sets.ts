// Gives an action the sets of jars that it asks the share lib for.
import type { Properties } from "../hadoop/configuration.ts";
import type { ActionContext } from "./action.ts";
import { HIVE_JARS, hiveProperties } from "./hive/settings.ts";
import { HIVE_SITE, hiveConfiguration } from "./hive/site.ts";

interface Shared {
  /** With Hive's jars among the sets, its configuration leads to the metastore. */
  context: ActionContext;
  /** Store paths, which follow the action's own. */
  jars: string[];
  /** With Hive's jars, what a driver's hive-site.xml must hold. */
  hiveSite?: Properties;
}

export async function withSharedSets(context: ActionContext): Promise<Shared> {
  const sets = await context.sharedSets();
  const jars: string[] = [];
  for (const set of sets) jars.push(...(await context.shareLib(set)));
  if (!sets.includes(HIVE_JARS)) return { context, jars };
  const hiveSite = hiveProperties(await hiveConfiguration(context));
  const files = async () => (await context.files()).filter(({ link }) => link !== HIVE_SITE);
  return { context: { ...context, configuration: async () => hiveSite, files }, jars, hiveSite };
}
