import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { bridgeClasspath } from "../../lib/jvm/bridge.ts";
import { fileStore } from "../../lib/store/files.ts";
import { filesIn, folderWith, project } from "./folders.ts";
import { cache } from "./maven.ts";

/** Compiles the sources below a folder of the project against windrow's runtime, once, and gives the jar's path. */
export async function compileJar(folder, classpath = []) {
  const files = Object.entries(filesIn(join(project, folder))).filter(([name]) => name.endsWith(".java"));
  const jars = [...(await bridgeClasspath()), ...classpath].join(":");
  const digest = createHash("sha256")
    .update(JSON.stringify([files, jars]))
    .digest("hex");
  const jar = join(cache, `compiled-${digest.slice(0, 12)}`, `${basename(folder)}.jar`);
  if (existsSync(jar)) return jar;

  const classes = folderWith();
  const options = ["-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "--release", "17", "-proc:none", "-nowarn"];
  const names = files.map(([name]) => name);
  execFileSync("javac", [...options, "-cp", jars, "-d", classes, ...names], { cwd: join(project, folder) });
  await fileStore.put(jar, execFileSync("jar", ["--create", "-C", classes, "."]));
  return jar;
}

export const fixtureJar = () => compileJar("test/programs/java/fixtures");

/** An application's files that put these jars in its lib/ folder. */
export const library = (...jars) => Object.fromEntries(jars.map((jar) => [`lib/${basename(jar)}`, readFileSync(jar)]));
