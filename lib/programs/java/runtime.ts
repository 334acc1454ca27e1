// The Java runtime: Hadoop's jars, and the bridge in java/, which is compiled on first use.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { cp, mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { delimiter, dirname, join, relative } from "node:path";
import { promisify } from "node:util";
import { builtFile } from "../../installation.ts";
import { jarSet, runtimeFile } from "./jars.ts";
import { javaCommand } from "./java-command.ts";

/** The bridge, then Hadoop's jars. `announce` hears of anything slow before it starts. */
export async function runtimeClasspath(announce?: (message: string) => void): Promise<string[]> {
  const hadoop = await jarSet("hadoop", announce);
  const bridge = runtimeFile(`bridge-${digestOfSources()}`);
  if (!existsSync(bridge)) await compileBridge(bridge, hadoop);
  return [bridge, ...hadoop];
}

/** Puts the runtime in a copy of the built code, which then needs no network and no compiler. */
export async function shipRuntime(codeFolder: string): Promise<void> {
  await cp(builtFile("java"), join(codeFolder, "java"), { recursive: true });
  for (const file of await runtimeClasspath()) {
    await cp(file, join(codeFolder, "java/runtime", relative(runtimeFile(""), file)), { recursive: true });
  }
}

function digestOfSources(): string {
  const hash = createHash("sha256");
  const entries = ["src", "resources"].flatMap((folder) =>
    readdirSync(builtFile(`java/${folder}`), { recursive: true, withFileTypes: true }),
  );
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  for (const file of [...files.sort(), builtFile("java/jars/hadoop.lock")]) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, 16);
}

async function compileBridge(target: string, hadoop: string[]): Promise<void> {
  const compiler = ["-XX:TieredStopAtLevel=1", "-jar", ...(await jarSet("compiler"))];
  const options = ["-17", "-g", "-proc:none", "-nowarn", "-encoding", "UTF-8", "-cp", hadoop.join(delimiter)];
  await mkdir(dirname(target), { recursive: true });
  const draft = await mkdtemp(`${target}-`);
  try {
    await promisify(execFile)(await javaCommand(), [...compiler, ...options, "-d", draft, builtFile("java/src")]);
    await cp(builtFile("java/resources"), draft, { recursive: true });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    const anotherWasFirst = existsSync(target);
    if (!anotherWasFirst) throw error;
  }
}
