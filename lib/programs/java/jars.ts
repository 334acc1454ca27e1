// Sets of jars from Maven Central, each pinned by a file java/jars/NAME.lock and fetched on first use.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { builtFile, cacheFolder } from "../../installation.ts";
import type { PinnedJar } from "./download.ts";

/** Where the Java runtime's `name` is kept: beside the code if it came with it, as on Lambda, or else in the cache. */
export function runtimeFile(name: string): string {
  const shipped = builtFile(join("java/runtime", name));
  return existsSync(shipped) ? shipped : join(cacheFolder(), "java", name);
}

/** The local files of a set of jars, in class path order. `announce` hears of a fetch before it starts. */
export async function jarSet(name: string, announce?: (message: string) => void): Promise<string[]> {
  const jars = pinnedJars(name);
  const missing = jars.filter(({ file }) => !existsSync(file));
  if (missing.length > 0) {
    announce?.(`Fetching ${missing.length === 1 ? "a jar" : `${missing.length} jars`} for ${name}. This happens once.`);
    const { downloadJars } = await import("./download.ts");
    await downloadJars(missing);
  }
  return jars.map(({ file }) => file);
}

function pinnedJars(name: string): PinnedJar[] {
  const lines = readFileSync(builtFile(`java/jars/${name}.lock`), "utf8").trim();
  return lines.split("\n").map((line) => {
    const [sha256 = "", path = ""] = line.trim().split(/\s+/);
    // The checksum is part of the path, so a file that exists is the right one.
    return { path, sha256, file: runtimeFile(join("jars", sha256.slice(0, 16), basename(path))) };
  });
}
