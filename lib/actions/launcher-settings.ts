// `<launcher>`, which Oozie reads as the properties oozie.launcher.*.
import type { Configuration, Properties } from "../hadoop/configuration.ts";
import { parseEnvironment } from "../jvm/jvm-settings.ts";
import { child, childText, childTexts, type XmlElement } from "../oozie/xml/element.ts";
import type { ActionContext } from "./action.ts";

/** Those of its children that mean something with no YARN, from an action's body or from `<global>`. */
export function launcherProperties(parent: XmlElement | undefined): Properties {
  const texts = (name: string) => childTexts(child(parent, "launcher"), name);
  const settings = {
    "oozie.launcher.memory.mb": texts("memory.mb").at(-1),
    "oozie.launcher.javaopts": texts("java-opts").join(" "),
    "oozie.launcher.env": texts("env").join(","),
    "oozie.launcher.sharelib": texts("sharelib").at(-1),
  };
  return Object.fromEntries(Object.entries(settings).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

/** The value of each of `names` that is set. */
export function launcherValues(conf: Configuration, ...names: string[]): string[] {
  return names.flatMap((name) => conf.get(`oozie.launcher.${name}`) ?? []);
}

/** From the weakest to the strongest. */
const ENVIRONMENTS = [
  "yarn.app.mapreduce.am.admin.user.env",
  "mapred.child.env",
  "mapreduce.map.env",
  "yarn.app.mapreduce.am.env",
  "env",
];

export const launchIds = ({ run, name }: ActionContext): Properties => ({
  "oozie.job.id": run.id,
  "oozie.action.id": `${run.id}@${name}`,
});

/** What Oozie adds to the configuration that a launched program reads. */
export const launchProperties = (context: ActionContext): Properties => {
  const { root, body } = context;
  const manager = childText(body, "resource-manager") ?? childText(body, "job-tracker");
  return {
    ...launchIds(context),
    "user.name": root.user,
    ...(manager && { "yarn.resourcemanager.address": manager }),
  };
};

export function launcherEnvironment(conf: Configuration): Record<string, string> {
  const lists = launcherValues(conf, ...ENVIRONMENTS);
  return Object.assign({}, ...lists.map(parseEnvironment));
}
