// The adapter of a set of jars: windrow's own code in java/SET/src, which needs those jars to compile.
import { existsSync, readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join, relative } from "node:path";
import { builtFile } from "../installation.ts";
import { fileStore } from "../store/files.ts";
import { bridgeClasspath } from "./bridge.ts";
import { compile, digestOfSources, filesBelow, runBriefly } from "./compiler.ts";
import { type Announce, cachedJavaFile } from "./pinned-jars.ts";

/** For `cachedJavaFile`. Undefined if the set has no adapter. */
export function adapterName(set: string): string | undefined {
  if (!existsSync(builtFile(`java/${set}/src`))) return undefined;
  return join("jars", digestOfSources([`${set}/src`], set), `windrow-${set}.jar`);
}

const building = new Map<string, Promise<void>>();

/** Its local file. */
export async function adapterJar(set: string, pinned: string[], announce?: Announce): Promise<string> {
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
