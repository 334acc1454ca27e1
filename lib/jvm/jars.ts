// Sets of jars: the set's adapter if it has one, and then the pinned ones. All are fetched or built on first use.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { concurrently } from "../concurrently.ts";
import { UserError } from "../errors.ts";
import { builtFile, thisFunction } from "../installation.ts";
import { isS3, joinPath } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import { adapterJar, adapterName } from "./adapter.ts";
import { type Announce, cachedJavaFile, pinnedJars, pinsOf } from "./pinned-jars.ts";

/** The local files of a set of jars, in class path order. `announce` hears of anything slow before it starts. */
export async function jarSet(set: string, announce?: Announce): Promise<string[]> {
  const pinned = await pinnedJars(set, announce);
  return adapterName(set) ? [await adapterJar(set, pinned, announce), ...pinned] : pinned;
}

/** Store paths of a set of jars that an engine's tasks can read: a stack keeps them in its bucket. */
export async function shareLib({ store, home }: { store: Store; home: string }, set: string, announce?: Announce) {
  if (!isS3(home)) return jarSet(set, announce);
  const names = namesOf(set);
  const kept = await Promise.all(names.map((name) => store.stat(joinPath(home, name))));
  const missing = names.filter((_, index) => !kept[index]);
  if (missing.length > 0 && isFunctionWithoutJava()) {
    throw new UserError(`The stack lacks the jars of ${set}. Run \`windrow admin -sharelibupdate --stack NAME\` once.`);
  }
  if (missing.length > 0) await jarSet(set, announce);
  await concurrently(missing, 4, async (name) => store.put(joinPath(home, name), await readFile(cachedJavaFile(name))));
  return placesOf({ home }, set);
}

/** What `shareLib` gives, whether or not the jars are there yet. */
export const placesOf = ({ home }: { home: string }, set: string): string[] =>
  namesOf(set).map((name) => (isS3(home) ? joinPath(home, name) : cachedJavaFile(name)));

/** Such as the one that starts a map-reduce action. It cannot build an adapter. */
const isFunctionWithoutJava = () => thisFunction() && !existsSync(builtFile("java/runtime"));

const namesOf = (set: string) => [adapterName(set) ?? [], pinsOf(set).map(({ name }) => name)].flat();
