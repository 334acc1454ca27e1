// Jars for tests of Java jobs.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { runtimeClasspath } from "../../lib/programs/java/runtime.ts";
import { folderWith, project } from "./folders.ts";
import { hasTools } from "./tools.ts";

export const hasJava = hasTools("java", "javac", "jar", "mvn");

/** Compiles the sources below a folder of the project against windrow's runtime, and gives the jar's path. */
export async function compileJar(folder, classpath = []) {
  const names = readdirSync(join(project, folder), { recursive: true }).filter((name) => name.endsWith(".java"));
  const [classes, jar] = [folderWith(), join(folderWith(), `${basename(folder)}.jar`)];
  const jars = [...(await runtimeClasspath()), ...classpath].join(":");
  const options = ["-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "--release", "17", "-proc:none", "-nowarn"];
  execFileSync("javac", [...options, "-cp", jars, "-d", classes, ...names], { cwd: join(project, folder) });
  execFileSync("jar", ["--create", "--file", jar, "-C", classes, "."]);
  return jar;
}

export const fixtureJar = () => compileJar("test/programs/java/fixtures");

/** An application's files that put these jars in its lib/ folder. */
export const library = (...jars) => Object.fromEntries(jars.map((jar) => [`lib/${basename(jar)}`, readFileSync(jar)]));
