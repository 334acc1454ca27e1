// Sets of jars: the set's adapter if it has one, and then the pinned ones. All are fetched or built on first use.
import { existsSync, readFileSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join, relative } from "node:path";
import { concurrently } from "../concurrently.ts";
import { UserError } from "../errors.ts";
import { builtFile, thisFunction } from "../installation.ts";
import { fileStore } from "../store/files.ts";
import { isS3, joinPath } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import { bridgeClasspath } from "./bridge.ts";
import { compile, digestOfSources, filesBelow, runBriefly } from "./compiler.ts";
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

/** For `cachedJavaFile`. Undefined if the set has no adapter. */
function adapterName(set: string): string | undefined {
  if (!existsSync(builtFile(`java/${set}/src`))) return undefined;
  return join("jars", digestOfSources([`${set}/src`], set), `windrow-${set}.jar`);
}

const building = new Map<string, Promise<void>>();

/** Its local file. */
async function adapterJar(set: string, pinned: string[], announce?: Announce): Promise<string> {
  const jar = cachedJavaFile(adapterName(set) ?? "");
  if (!existsSync(jar) && !building.has(jar)) {
    announce?.(`Setting up ${set}. This happens once.`);
    building.set(
      jar,
      build(set, pinned, jar).finally(() => building.delete(jar)),
    );
  }
  await building.get(jar);
  return jar;
}

/** If the adapter has a class `Prepare`, that is run once, to add files to the folder that becomes the jar. */
async function build(set: string, pinned: string[], jar: string): Promise<void> {
  const classpath = [...(await bridgeClasspath()), ...pinned];
  const folder = await mkdtemp(join(tmpdir(), "windrow-adapter-"));
  try {
    await compile(`${set}/src`, classpath, folder);
    if (existsSync(join(folder, `windrow/${set}/Prepare.class`))) {
      await runBriefly(["-cp", [...classpath, folder].join(delimiter), `windrow.${set}.Prepare`, folder]);
    }
    const { zipSync } = await import("fflate");
    const entries = filesBelow(folder).map((file) => [relative(folder, file), readFileSync(file)]);
    await fileStore.put(jar, zipSync(Object.fromEntries(entries)));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
