import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { UserError } from "../../errors.ts";
import { cacheFolder } from "../../installation.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import { fileStore } from "../../store/files.ts";
import { isS3, nameOf } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import { makeWorkingFolder, type WorkingFolder } from "../working-folder.ts";

/** A jar of the share lib in a stack's bucket. Its path holds a checksum, so it never changes. */
const SHARED = /^s3:\/\/([\w.-]+)\/(?:.*\/)?(jars\/[\da-f]{16}\/[^/]+\.jar)$/;

/**
 * A working folder with `files` in it, and the local class path for the store paths `jars`. As in a YARN container,
 * the folder and the jars in it end the class path.
 */
export async function makeJavaFolder(
  store: Store,
  files: CacheFile[],
  storedJars: string[],
  scratch: string,
): Promise<{ folder: WorkingFolder; classpath: string[] }> {
  const jars = await Promise.all(storedJars.map((path) => keptIfShared(store, path)));
  const copies = jars.map((path, index) => {
    const shipped = files.find((file) => file.path === path);
    return shipped ?? (isS3(path) ? { path, link: `.jars/${index}/${nameOf(path)}`, unpack: false } : undefined);
  });
  const folder = await makeWorkingFolder(store, [...files, ...copies.flatMap((copy) => copy ?? [])], scratch);
  const local = jars.map((path, index) => (copies[index] ? join(folder.path, copies[index].link) : path));
  const beside = (await readdir(folder.path)).filter((name) => name.endsWith(".jar")).sort();
  return { folder, classpath: [...new Set([...local, folder.path, ...beside.map((name) => join(folder.path, name))])] };
}

/** A Lambda fetches a jar of the share lib once in its life, and not once for each job. */
async function keptIfShared(store: Store, path: string): Promise<string> {
  const [, bucket, name] = SHARED.exec(path) ?? [];
  if (!bucket || !name) return path;
  const file = join(cacheFolder(), "buckets", bucket, name);
  if (existsSync(file)) return file;
  const content = await store.get(path);
  if (!content) throw new UserError(`${path} is on the class path, but does not exist.`);
  await fileStore.put(file, content);
  return file;
}
