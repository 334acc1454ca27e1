// Jars from Maven Central, each pinned by a file java/jars/NAME.lock and fetched on first use.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { builtFile, cacheFolder } from "../installation.ts";

export type Announce = (message: string) => void;

/** Where the Java runtime's `name` is kept: beside the code if it came with it, as on Lambda, or else in the cache. */
export function cachedJavaFile(name: string): string {
  const shipped = builtFile(join("java/runtime", name));
  return existsSync(shipped) ? shipped : join(cacheFolder(), "java", name);
}

/** In class path order. `name` is for `cachedJavaFile`. It holds the checksum, so a file that exists is the right one. */
export function pinsOf(set: string): { name: string; path: string; sha256: string }[] {
  const lines = readFileSync(builtFile(`java/jars/${set}.lock`), "utf8").trim();
  return lines.split("\n").map((line) => {
    const [sha256 = "", path = ""] = line.trim().split(/\s+/);
    return { path, sha256, name: join("jars", sha256.slice(0, 16), basename(path)) };
  });
}

/** Their local files. `announce` hears of a fetch before it starts. */
export async function pinnedJars(set: string, announce?: Announce): Promise<string[]> {
  const jars = pinsOf(set).map((pin) => ({ ...pin, file: cachedJavaFile(pin.name) }));
  const missing = jars.filter(({ file }) => !existsSync(file));
  if (missing.length > 0) {
    announce?.(`Fetching ${missing.length === 1 ? "a jar" : `${missing.length} jars`} for ${set}. This happens once.`);
    const { downloadJars } = await import("./download.ts");
    await downloadJars(missing);
  }
  return jars.map(({ file }) => file);
}
