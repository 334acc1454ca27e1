import type { Entry, Store } from "./store.ts";

/** Streams a file to `to`, which appears, or is replaced, only once it is whole. */
export async function copyFile(
  store: Store,
  { path, size, version }: Pick<Entry, "path" | "size" | "version">,
  to: string,
): Promise<void> {
  const sink = await store.write(to);
  try {
    for await (const chunk of store.read(path, { start: 0, end: size, version })) await sink.write(chunk);
    await sink.close();
  } catch (error) {
    await sink.abort();
    throw error;
  }
}

/** Every file and folder below `folder`, each folder before what it holds. */
export async function listTree(store: Store, folder: string): Promise<Entry[]> {
  const tree: Entry[][] = [];
  for (const entry of await store.list(folder)) {
    tree.push([entry], entry.kind === "folder" ? await listTree(store, entry.path) : []);
  }
  return tree.flat();
}
