// `<launcher>`, which Oozie reads as the properties oozie.launcher.*.
import type { Configuration, Properties } from "../hadoop/configuration.ts";
import { parseEnvironment } from "../jvm/jvm-settings.ts";
import { child, childTexts, type XmlElement } from "../oozie/xml/element.ts";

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

export function launcherEnvironment(conf: Configuration): Record<string, string> {
  const lists = launcherValues(conf, "mapred.child.env", "mapreduce.map.env", "env");
  return Object.assign({}, ...lists.map(parseEnvironment));
}
