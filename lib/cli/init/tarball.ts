import { readFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import manifest from "../../../package.json" with { type: "json" };
import { builtFile } from "../../installation.ts";
import { fileStore } from "../../store/files.ts";

/** This installation, as npm installs it. `npm pack` would first build it again, from sources that it may not have. */
export async function packWindrow(): Promise<Buffer> {
  const root = builtFile("..");
  const folders = manifest.files.filter((pattern) => !pattern.startsWith("!"));
  const listings = await Promise.all(folders.map((name) => fileStore.list(join(root, name), { recursive: true })));
  const names = ["package.json", "LICENSE", ...listings.flat().map(({ path }) => relative(root, path))];

  const archive = pack();
  for (const name of names) archive.entry({ name: `package/${name}` }, await readFile(join(root, name)));
  archive.finalize();
  return gzipSync(await buffer(archive));
}
