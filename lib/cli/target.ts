// Finds the workflow that a command names, and the job properties that go with it.
import { Refusal } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { resolvePath } from "../hadoop/root.ts";
import { expandProperties } from "../oozie/properties.ts";
import { commandLinePath, joinPath, nameOf, parentOf } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import type { JobOptions } from "./job-options.ts";
import { givenProperties, loginName, readProperties } from "./job-settings.ts";

export interface Target {
  /** The store path of the definition, or of its folder. */
  path: string;
  /** job.properties, then `--config`, then `-D`, with references still in them. */
  properties: Properties;
}

const SCHEDULED = ["oozie.coord.application.path", "oozie.bundle.application.path"];

/** `typed` is an application's folder, a definition, or a .properties file. */
export async function findTarget(store: Store, typed: string, options: JobOptions): Promise<Target> {
  const path = commandLinePath(typed);
  const entry = await store.stat(path);
  if (!entry) throw new Refusal(`${typed} does not exist.`);
  const isFolder = entry.kind === "folder";
  const folder = isFolder ? path : (parentOf(path) ?? path);

  const isProperties = !isFolder && path.endsWith(".properties");
  const file = isProperties ? path : joinPath(folder, "job.properties");
  const own = (await store.stat(file)) ? await readProperties(store, file) : {};
  const properties = { ...own, ...(await givenProperties(store, options)) };

  const scheduled = SCHEDULED.find((name) => name in properties);
  if (scheduled && (isFolder || isProperties)) {
    throw new Refusal(`${file} sets ${scheduled}, and windrow runs only workflows. Name the workflow's XML file.`);
  }
  return { path: isProperties ? await declaredApplication(store, folder, properties, options) : path, properties };
}

/** Where `oozie.wf.application.path` says, in `--root` or on this machine, and failing that in `folder`. */
async function declaredApplication(store: Store, folder: string, properties: Properties, options: JobOptions) {
  const expanded = expandProperties({ "user.name": loginName(), ...properties });
  const declared = expanded["oozie.wf.application.path"];
  if (!declared) return folder;

  const root = { folder: commandLinePath(options.root ?? "/"), user: expanded["user.name"] ?? "" };
  const path = resolvePath(root, declared);
  const definition = path.endsWith(".xml") ? path : joinPath(path, "workflow.xml");
  return (await store.stat(definition)) ? definition : joinPath(folder, nameOf(definition));
}
