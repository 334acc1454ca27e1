// The `hadoop` and `hdfs` commands that a script finds on its PATH.
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Root } from "../../hadoop/root.ts";
import { builtFile } from "../../installation.ts";
import { shellQuote } from "../../programs/commands/command.ts";

/** Writes them to `folder`, and gives it back. They need nothing from the script's environment to find the root. */
export async function installShims(folder: string, root: Root): Promise<string> {
  await mkdir(folder);
  for (const name of ["hadoop", "hdfs"]) {
    const words = [process.execPath, builtFile("hadoop.js"), JSON.stringify(root), name].map(shellQuote);
    await writeFile(join(folder, name), `#!/bin/sh\nexec ${words.join(" ")} "$@"\n`, { mode: 0o755 });
  }
  return folder;
}
