// `windrow init`: copies the template, and adds what it needs to the folder's package.json.
import { basename, join, relative, resolve } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { Refusal } from "../../errors.ts";
import { builtFile } from "../../installation.ts";
import { copyFile } from "../../store/copy.ts";
import { fileStore } from "../../store/files.ts";
import { completeManifest, dependsOnWindrow, packWindrow, readManifest } from "./manifest.ts";

/** A project's own are kept. Any other file of the template's that is there already refuses the command. */
const OPTIONAL = ["README.md", ".gitignore", "tsconfig.json"];

/** A project gets the very windrow that made it, whichever way that was installed. */
const TARBALL = `vendor/windrow-${manifest.version}.tgz`;

export async function init(typed: string): Promise<void> {
  const folder = resolve(typed);
  if ((await fileStore.stat(folder))?.kind === "file") throw new Refusal(`${typed} is a file. Name a folder.`);
  const files = await filesToWrite(folder);
  const manifestFile = join(folder, "package.json");
  const before = await readManifest(manifestFile, basename(folder));

  for (const { entry, name } of files) await copyFile(fileStore, entry, join(folder, name));
  if (!dependsOnWindrow(before)) await fileStore.put(join(folder, TARBALL), await packWindrow());
  const after = completeManifest(before, `file:${TARBALL}`);
  await fileStore.put(manifestFile, Buffer.from(`${JSON.stringify(after, null, 2)}\n`));

  console.error(`Made a project in ${folder}: job.ts, its test, and the CDK app app.ts. There, run:\n`);
  console.error("  npm install\n  npm test\n  npx windrow run job.ts --input input --output output");
}

async function filesToWrite(folder: string) {
  const template = builtFile("template");
  const files = await Promise.all(
    (await fileStore.list(template, { recursive: true })).map(async (entry) => {
      // npm leaves a .gitignore out of a package.
      const name = relative(template, entry.path).replace(/^gitignore$/, ".gitignore");
      return { entry, name, exists: (await fileStore.stat(join(folder, name))) !== undefined };
    }),
  );
  const clashes = files.filter(({ name, exists }) => exists && !OPTIONAL.includes(name)).map(({ name }) => name);
  if (clashes.length > 0) throw new Refusal(`${folder} already has ${clashes.join(", ")}. Name another folder.`);
  return files.filter(({ exists }) => !exists);
}
