import { Refusal } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { resolvePath } from "../hadoop/root.ts";
import { expandProperties } from "../oozie/properties.ts";
import { joinPath, nameOf, parentOf } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import type { Service } from "./service.ts";

/**
 * Looks for applications in `root`, and failing that in `fallback`. With no root, an application's path is one of this
 * machine's, and its folder is the root of its runs.
 */
export function locator(store: Store, root: string | undefined, fallback?: string): Service["locate"] {
  const isFile = async (path: string) => (await store.stat(path))?.kind === "file";

  return async (properties: Properties, property: string, file: string) => {
    const { [property]: declared = "", "user.name": user = "" } = expandProperties(properties);
    const named = resolvePath({ folder: root ?? "/", user }, declared.trim());
    const expected = named.endsWith(".xml") || (await isFile(named)) ? named : joinPath(named, file);
    for (const path of fallback ? [expected, joinPath(fallback, nameOf(expected))] : [expected]) {
      if (await isFile(path)) return { path, root: { folder: root ?? parentOf(path) ?? path, user } };
    }
    throw new Refusal(`${property} is ${declared}, but there is no file ${expected}. (E0504)`);
  };
}
