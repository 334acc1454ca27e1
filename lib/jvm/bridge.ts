// The Java runtime: Hadoop's jars, and the bridge in java/, which is compiled on first use.
import { existsSync } from "node:fs";
import { cp, mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { builtFile } from "../installation.ts";
import { compile, digestOfSources } from "./compiler.ts";
import { cachedJavaFile, pinnedJars } from "./pinned-jars.ts";

/** The bridge, then Hadoop's jars. `announce` hears of anything slow before it starts. */
export async function bridgeClasspath(announce?: (message: string) => void): Promise<string[]> {
  const hadoop = await pinnedJars("hadoop", announce);
  const bridge = cachedJavaFile(`bridge-${digestOfSources(["src", "resources"], "hadoop")}`);
  if (!existsSync(bridge)) await compileBridge(bridge, hadoop);
  return [bridge, ...hadoop];
}

/** Puts the runtime in a copy of the built code, which then needs no network and no compiler. */
export async function shipBridge(codeFolder: string): Promise<void> {
  for (const file of await bridgeClasspath()) {
    await cp(file, join(codeFolder, "java/runtime", relative(cachedJavaFile(""), file)), { recursive: true });
  }
}

async function compileBridge(target: string, hadoop: string[]): Promise<void> {
  await mkdir(dirname(target), { recursive: true });
  const draft = await mkdtemp(`${target}-`);
  try {
    await compile("src", hadoop, draft);
    await cp(builtFile("java/resources"), draft, { recursive: true });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    const anotherWasFirst = existsSync(target);
    if (!anotherWasFirst) throw error;
  }
}
