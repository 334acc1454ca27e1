// Sets of jars from Maven Central, each pinned by a file java/jars/NAME.lock and fetched on first use.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { builtFile, cacheFolder } from "../../installation.ts";
import { fileStore } from "../../store/files.ts";
import { isS3, joinPath } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import type { PinnedJar } from "./download.ts";

/** Where the Java runtime's `name` is kept: beside the code if it came with it, as on Lambda, or else in the cache. */
export function runtimeFile(name: string): string {
  const shipped = builtFile(join("java/runtime", name));
  return existsSync(shipped) ? shipped : join(cacheFolder(), "java", name);
}

type Announce = (message: string) => void;

/** The local files of a set of jars, in class path order. `announce` hears of a fetch before it starts. */
export function jarSet(name: string, announce?: Announce): Promise<string[]> {
  return keepJars(fileStore, name, runtimeFile, announce);
}

/** Store paths of a set of jars that an engine's tasks can read: a stack keeps them in its bucket. */
export function shareLib({ store, home }: { store: Store; home: string }, name: string, announce?: Announce) {
  return isS3(home) ? keepJars(store, name, (path) => joinPath(home, path), announce) : jarSet(name, announce);
}

async function keepJars(store: Store, name: string, place: (path: string) => string, announce?: Announce) {
  const jars = pinnedJars(name, place);
  const kept = await Promise.all(jars.map(({ file }) => store.stat(file)));
  const missing = jars.filter((_, index) => !kept[index]);
  if (missing.length > 0) {
    announce?.(`Fetching ${missing.length === 1 ? "a jar" : `${missing.length} jars`} for ${name}. This happens once.`);
    const { downloadJars } = await import("./download.ts");
    await downloadJars(missing, store);
  }
  return jars.map(({ file }) => file);
}

function pinnedJars(name: string, place: (path: string) => string): PinnedJar[] {
  const lines = readFileSync(builtFile(`java/jars/${name}.lock`), "utf8").trim();
  return lines.split("\n").map((line) => {
    const [sha256 = "", path = ""] = line.trim().split(/\s+/);
    // The checksum is part of the path, so a file that exists is the right one.
    return { path, sha256, file: place(join("jars", sha256.slice(0, 16), basename(path))) };
  });
}
