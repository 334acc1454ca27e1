// The share lib: libraries that actions ask for by name. Some are windrow's own, and an operator adds folders of files.
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { own } from "../../oozie/el/language.ts";
import { didYouMean } from "../../oozie/suggestion.ts";
import { joinPath, nameOf } from "../../store/paths.ts";
import type { Home } from "../engine.ts";

/** The sets of java/jars/ that each name stands for. Those with none are part of windrow itself. */
const BUILT_IN: Record<string, string[]> = {
  distcp: [],
  git: [],
  hcatalog: ["hcatalog", "hive"],
  hive: ["hive"],
  hive2: ["hive2"],
  "mapreduce-streaming": [],
  oozie: [],
  pig: ["pig"],
};

export const JAR_SETS = [...new Set(Object.values(BUILT_IN).flat())];

export interface Library {
  /** Names of sets of jars. */
  sets: string[];
  /** Store paths of the operator's files. */
  files: string[];
}

export const shareLibFolder = ({ home }: Home): string => joinPath(home, "share/lib");

/** Every library, by name. The folder is read each time, so a change to it needs no update. */
export async function libraries(home: Home): Promise<Map<string, Library>> {
  const all = new Map(Object.entries(BUILT_IN).map(([name, sets]): [string, Library] => [name, { sets, files: [] }]));
  const folder = joinPath(shareLibFolder(home), "");
  for (const { path } of await home.store.list(shareLibFolder(home), { recursive: true })) {
    const [name = "", ...inside] = path.slice(folder.length).split("/");
    if (inside.length === 0 || nameOf(path).startsWith(".")) continue;
    const library = all.get(name) ?? { sets: [], files: [] };
    library.files.push(path);
    all.set(name, library);
  }
  return all;
}

/**
 * What an action of this type gets from the share lib, apart from the jars that the type itself needs. `layers` are its
 * configuration and then the job's properties: the first that has a setting wins. As in Oozie, a name that the share lib
 * lacks does not fail the action, but `warn` hears of it.
 */
export async function sharedWith(
  home: Home,
  type: string,
  layers: Properties[],
  warn: (message: string) => void,
): Promise<Library> {
  const setting = (...names: string[]) =>
    layers.flatMap((layer) => names.flatMap((name) => own(layer, name)?.trim() || []))[0];
  const property = `oozie.action.sharelib.for.${type}`;
  const listed = setting("oozie.launcher.sharelib", property);
  const isUsed = setting("oozie.use.system.libpath")?.toLowerCase() ?? String(listed !== undefined);
  if (isUsed !== "true") return { sets: [], files: [] };

  const all = await libraries(home);
  const names = listed?.split(",").flatMap((name) => name.trim() || []) ?? (all.has(type) ? [type] : []);
  const chosen = [...new Set([...names, "oozie"])].flatMap((name) => {
    const library = all.get(name);
    if (library) return { name, ...library };
    const advice = didYouMean(name, [...all.keys()]) || ` Put its jars in ${joinPath(shareLibFolder(home), name)}.`;
    warn(`The share lib has no "${name}", which this ${type} action asks for.${advice}`);
    return [];
  });
  const exclusion = patternOf(`${property}.exclude`, setting(`${property}.exclude`));
  const isKept = (path: string) => !exclusion?.test(path.slice(joinPath(shareLibFolder(home), "").length));
  return {
    sets: [...new Set(chosen.flatMap(({ name, sets }) => (name === type ? [] : sets)))],
    files: chosen.flatMap(({ files }) => files).filter(isKept),
  };
}

function patternOf(property: string, text: string | undefined): RegExp | undefined {
  try {
    return text === undefined ? undefined : new RegExp(`^(?:${text})$`);
  } catch {
    throw new UserError(`${property} is "${text}", which is not a regular expression.`);
  }
}
