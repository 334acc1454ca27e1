import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { CacheFile } from "../../mapreduce/job.ts";
import { isS3, nameOf } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import { makeWorkingFolder, type WorkingFolder } from "../working-folder.ts";

/**
 * A working folder with `files` in it, and the local class path for the store paths `jars`. As in a YARN container,
 * the folder and the jars in it end the class path.
 */
export async function makeJavaFolder(
  store: Store,
  files: CacheFile[],
  jars: string[],
  scratch: string,
): Promise<{ folder: WorkingFolder; classpath: string[] }> {
  const copies = jars.map((path, index) => {
    const shipped = files.find((file) => file.path === path);
    return shipped ?? (isS3(path) ? { path, link: `.jars/${index}/${nameOf(path)}`, unpack: false } : undefined);
  });
  const folder = await makeWorkingFolder(store, [...files, ...copies.flatMap((copy) => copy ?? [])], scratch);
  const local = jars.map((path, index) => (copies[index] ? join(folder.path, copies[index].link) : path));
  const beside = (await readdir(folder.path)).filter((name) => name.endsWith(".jar")).sort();
  return { folder, classpath: [...new Set([...local, folder.path, ...beside.map((name) => join(folder.path, name))])] };
}
