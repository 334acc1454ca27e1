import { concurrently } from "../concurrently.ts";
import { UserError } from "../errors.ts";
import { nameOf } from "./paths.ts";
import { type Entry, readable, type Store } from "./store.ts";

const COPIES_AT_ONCE = 8;

/** Streams a file to `to`, which appears, or is replaced, only once it is whole. */
export async function copyFile(
  store: Store,
  file: Pick<Entry, "path" | "size" | "version" | "flaw">,
  to: string,
): Promise<void> {
  const { path, size, version } = readable(file);
  await writeChunks(store, to, store.read(path, { start: 0, end: size, version }));
}

/** If reading or writing fails, nothing is left at `path`, and a file that was there stays. */
export async function writeChunks(store: Store, path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const sink = await store.write(path);
  try {
    for await (const chunk of chunks) await sink.write(chunk);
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

/** Copies several at once, and flags such as `_SUCCESS` last: whoever waits for one must find the rest there. */
export async function copyEach(entries: Entry[], copy: (entry: Entry) => Promise<void>): Promise<void> {
  const isFlag = ({ path }: Entry) => nameOf(path).startsWith("_");
  for (const group of [entries.filter((entry) => !isFlag(entry)), entries.filter(isFlag)]) {
    await concurrently(group, COPIES_AT_ONCE, copy);
  }
}

/** Moves a file or folder between file systems, or between files and S3. Nothing is deleted until all is copied. */
export async function moveAcross(store: Store, from: string, to: string): Promise<void> {
  const source = await store.stat(from);
  if (!source) throw new UserError(`${from} does not exist.`);
  await copyEach([source, ...(source.kind === "folder" ? await listTree(store, from) : [])], (entry) => {
    const target = to + entry.path.slice(from.length);
    return entry.kind === "folder" ? store.makeFolder(target) : copyFile(store, entry, target);
  });
  await store.remove(from);
}
