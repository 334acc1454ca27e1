// Compiles the Java code in java/, which a user's machine does on first use. It takes a Java runtime, and no JDK.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { builtFile } from "../installation.ts";
import { javaCommand } from "./java-command.ts";
import { pinnedJars } from "./pinned-jars.ts";

/** Runs a JVM that has little to do. */
export async function runBriefly(args: string[]): Promise<void> {
  await promisify(execFile)(await javaCommand(), ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", ...args]);
}

/** `sources` is a folder of java/. */
export async function compile(sources: string, classpath: string[], target: string): Promise<void> {
  const options = ["-17", "-g", "-proc:none", "-nowarn", "-encoding", "UTF-8", "-cp", classpath.join(delimiter)];
  await runBriefly(["-jar", ...(await pinnedJars("compiler")), ...options, "-d", target, builtFile(`java/${sources}`)]);
}

/** Changes with any file in these folders of java/, and with the jars of `set`. */
export function digestOfSources(folders: string[], set: string): string {
  const files = folders.flatMap((folder) => filesBelow(builtFile(`java/${folder}`)));
  const hash = createHash("sha256");
  for (const file of [...files.sort(), builtFile(`java/jars/${set}.lock`)]) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, 16);
}

export const filesBelow = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
