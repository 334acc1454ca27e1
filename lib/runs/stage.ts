// Puts what is on this machine where a stack's functions can read it.
import { createHash } from "node:crypto";
import { relative } from "node:path";
import { concurrently } from "../concurrently.ts";
import { Refusal } from "../errors.ts";
import { copyFile } from "../store/copy.ts";
import { isS3, joinPath, nameOf } from "../store/paths.ts";
import { type Entry, readable, type Store } from "../store/store.ts";
import { bundleFile, isBundleable, STAGED_BUNDLE } from "./bundles.ts";
import type { Engine, Home } from "./engine.ts";

const LEFT_BEHIND = new Set(["node_modules", ".git", "cdk.out"]);
const COPIES_AT_ONCE = 8;

/** The files of a local folder, and the bundles of its jobs and custom actions by their paths within it. */
interface Contents {
  folder: string;
  files: Entry[];
  bundles: Map<string, Uint8Array>;
}

/** Copies the application in the local `folder` to the store path `to`, with its bundles. */
export async function stageApplication(store: Store, folder: string, to: string): Promise<void> {
  await copyContents(store, await contentsOf(store, folder), to);
}

/** Gives the store path of a copy of the local `folder`. One that has not changed is not copied again. */
export async function uploadApplication({ store, home }: Home, folder: string): Promise<string> {
  const contents = await contentsOf(store, folder);
  const to = joinPath(home, "apps", await hashOf(store, contents));
  if (!(await store.stat(`${to}.complete`))) {
    await copyContents(store, contents, to);
    await store.put(`${to}.complete`, Buffer.alloc(0));
  }
  return to;
}

/** Gives a store path with the same last name that the engine can read: `path` itself, or that of a copy. */
export async function uploadFile(engine: Engine, path: string): Promise<string> {
  const { store, home } = engine;
  if (isS3(path) || !isS3(home)) return path;
  const entry = await store.stat(path);
  if (!entry) throw new Refusal(`${path} does not exist.`);
  if (entry.kind === "folder") return uploadApplication(engine, path);

  const to = joinPath(
    home,
    "apps",
    await hashOf(store, { folder: path, files: [entry], bundles: new Map() }),
    nameOf(path),
  );
  if (!(await store.stat(to))) await copyFile(store, entry, to);
  return to;
}

async function contentsOf(store: Store, folder: string): Promise<Contents> {
  const files = await filesBelow(store, folder);
  const bundles = new Map<string, Uint8Array>();
  const paths = new Set(files.map(({ path }) => path));
  for (const path of paths) {
    // A function uploads a folder that was staged at synth, and has no bundler to do it over with.
    if (paths.has(path + STAGED_BUNDLE)) continue;
    if (await isProgram(store, path)) bundles.set(relative(folder, path) + STAGED_BUNDLE, await bundleFile(path));
  }
  return { folder, files, bundles };
}

async function filesBelow(store: Store, folder: string): Promise<Entry[]> {
  const entries = (await store.list(folder)).filter(({ path }) => !LEFT_BEHIND.has(nameOf(path)));
  const found = entries.map((entry) => (entry.kind === "file" ? [readable(entry)] : filesBelow(store, entry.path)));
  return (await Promise.all(found)).flat();
}

/** Other JavaScript in an application is a streaming script, or a module that one of these imports. */
async function isProgram(store: Store, path: string): Promise<boolean> {
  if (!isBundleable(path)) return false;
  return !/\.[cm]?[jt]s$/.test(path) || /\bdefine(Job|Action)\b/.test(String(await store.get(path)));
}

async function hashOf(store: Store, { folder, files, bundles }: Contents): Promise<string> {
  const hash = createHash("sha256");
  for (const { path, size, version } of files) {
    hash.update(`${relative(folder, path)}\0${size}\0`);
    for await (const chunk of store.read(path, { start: 0, end: size, version })) hash.update(chunk);
  }
  for (const bundle of bundles.values()) hash.update(bundle);
  return hash.digest("hex").slice(0, 32);
}

async function copyContents(store: Store, { folder, files, bundles }: Contents, to: string): Promise<void> {
  await concurrently(files, COPIES_AT_ONCE, (file) => copyFile(store, file, joinPath(to, relative(folder, file.path))));
  await Promise.all([...bundles].map(([name, bundle]) => store.put(joinPath(to, name), bundle)));
}
