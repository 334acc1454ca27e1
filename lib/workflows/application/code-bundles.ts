// Job files and custom actions are bundled into one JavaScript file each, which is stored by its hash.

import { createHash } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { Refusal } from "../../errors.ts";
import { thisFunction } from "../../installation.ts";
import { copyFile } from "../../store/copy.ts";
import { isS3, joinPath, nameOf } from "../../store/paths.ts";
import type { Entry, Store } from "../../store/store.ts";
import type { Home } from "../engine.ts";

type Bundler = (file: string) => Promise<Uint8Array>;

const bundleScript: Bundler = async (file) =>
  (await import("../../programs/typescript/code-bundle.ts")).bundleModule(file);

const BUNDLERS = new Map<string, Bundler>([
  [".ts", bundleScript],
  [".mts", bundleScript],
  [".js", bundleScript],
  [".mjs", bundleScript],
  [".cjs", bundleScript],
  [".hog", async (file) => (await import("../../programs/hog/code-bundle.ts")).bundleHog(file)],
]);

/** A function has no bundler, so an application that is uploaded to one has this beside each file that needs it. */
export const CODE_BUNDLE_SUFFIX = ".bundle";

export const isCodeFile = (path: string): boolean => BUNDLERS.has(extname(path));

/** `file` is a local path. */
export function bundleFile(file: string): Promise<Uint8Array> {
  const bundler = BUNDLERS.get(extname(file));
  if (!bundler)
    throw new Refusal(`${file} is not a job file. Its name must end in ${[...BUNDLERS.keys()].join(", ")}.`);
  return bundler(file);
}

/** Gives the store path of the bundle made from the store path `file`. */
export async function storeCodeBundle({ store, home }: Home, file: string): Promise<string> {
  const uploaded = await store.stat(file + CODE_BUNDLE_SUFFIX);
  return uploaded?.path ?? putCodeBundle({ store, home }, await bundleStoredCode(store, file));
}

/** As `bundleFile`, for a store path. */
export async function bundleStoredCode(store: Store, file: string): Promise<Uint8Array> {
  const source = await store.stat(file);
  if (source?.kind !== "file") throw new Refusal(`${file} does not exist.`);
  return isS3(file) ? bundleCopy(store, source) : bundleFile(file);
}

/** Stores a bundle by its hash, and gives its store path. */
export async function putCodeBundle({ store, home }: Home, bundle: Uint8Array): Promise<string> {
  const path = joinPath(home, "bundles", `${createHash("sha256").update(bundle).digest("hex")}.js`);
  await store.put(path, bundle);
  return path;
}

async function bundleCopy(store: Store, source: Entry): Promise<Uint8Array> {
  if (thisFunction()) {
    throw new Refusal(`${source.path} has not been bundled. Put it in the folder that windrow run or CDK uploads.`);
  }
  const folder = await mkdtemp(join(tmpdir(), "windrow-"));
  try {
    const copy = join(folder, nameOf(source.path));
    await copyFile(store, source, copy);
    return await bundleFile(copy);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
