import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";

export const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "windrow-tests");

/** The class path of the pom.xml in `folder`. Maven fetches the jars once for each version of it. */
export function classpathOf(folder) {
  const pom = join(folder, "pom.xml");
  const jars = join(
    cache,
    `${basename(folder)}-${createHash("sha256").update(readFileSync(pom)).digest("hex").slice(0, 12)}`,
  );
  if (!existsSync(jars)) {
    mkdirSync(cache, { recursive: true });
    const fetched = mkdtempSync(`${jars}-`);
    execFileSync("mvn", ["-q", "-B", "-f", pom, "dependency:copy-dependencies", `-DoutputDirectory=${fetched}`]);
    if (existsSync(jars)) rmSync(fetched, { recursive: true });
    else renameSync(fetched, jars);
  }
  return `${jars}/*`;
}
