// The store on a local file system. Files appear by rename(2) or link(2), so no reader sees half of one.
import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { link, mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf, UserError } from "../errors.ts";
import { comparePaths } from "./paths.ts";
import type { ByteRange, Entry, Sink, Store } from "./store.ts";

const CHUNK_BYTES = 1 << 20;
const STAGED_SUFFIX = ".staged";

export const fileStore: Store = {
  stat: statEntry,
  list,
  read,

  get: (path) => unlessMissing(readFile(path)),

  put: (path, body) => throughTemporary(path, body, rename),

  async create(path, body) {
    try {
      await throughTemporary(path, body, link);
      return "created";
    } catch (error) {
      if (codeOf(error) === "EEXIST" && (await statEntry(path))) return "exists";
      throw error;
    }
  },

  async write(path) {
    const temporary = await temporaryBeside(path);
    return sinkTo(temporary, () => rename(temporary, path));
  },

  // The area is not made here: once a job has cleaned up, a late attempt has nowhere to leave a file.
  stage(path, area) {
    const handle = join(area, randomUUID() + STAGED_SUFFIX);
    return sinkTo(handle, async (size) => ({ path, size, handle, parts: [], stamp: versionOf(await stat(handle)) }));
  },

  async publish({ path, handle, stamp }) {
    try {
      await stat(handle);
      await mkdir(dirname(path), { recursive: true });
      await rename(handle, path);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      if ((await statEntry(path))?.version !== stamp)
        throw new UserError(`${path} was discarded before it was published.`);
    }
  },

  discard: ({ handle }) => rm(handle, { force: true }),

  async listStaged(folder, area) {
    const staged = (await list(area)).filter(({ path }) => path.endsWith(STAGED_SUFFIX));
    return staged.map(({ path, size }) => ({ path: folder, size, handle: path, parts: [] }));
  },

  async remove(path) {
    await unlessMissing(rm(path, { recursive: true, force: true, maxRetries: 3, retryDelay: 5 }));
  },

  async makeFolder(path) {
    await mkdir(path, { recursive: true });
  },

  async move(from, to) {
    await mkdir(dirname(to), { recursive: true });
    await rename(from, to);
  },
};

const versionOf = (stats: Stats) => `${stats.ino}-${stats.size}-${stats.mtimeMs}`;

async function statEntry(path: string): Promise<Entry | undefined> {
  const stats = await unlessMissing(stat(path));
  if (!stats) return undefined;
  const kind = stats.isDirectory() ? "folder" : "file";
  if (kind === "file" && !stats.isFile()) throw new UserError(`${path} is a pipe, socket or device, not a file.`);
  return { path, kind, size: kind === "file" ? stats.size : 0, version: versionOf(stats), modified: stats.mtimeMs };
}

async function list(folder: string, { recursive = false } = {}): Promise<Entry[]> {
  const names = (await unlessMissing(readdir(folder))) ?? [];
  const entries: Entry[][] = [];
  for (const entry of await Promise.all(names.map((name) => statEntry(join(folder, name))))) {
    if (entry) entries.push(recursive && entry.kind === "folder" ? await list(entry.path, { recursive }) : [entry]);
  }
  return entries.flat().sort((a, b) => comparePaths(a.path, b.path));
}

async function* read(path: string, { start, end, version }: ByteRange): AsyncGenerator<Buffer> {
  const file = await unlessMissing(open(path));
  if (!file) throw new UserError(`${path} no longer exists.`);
  const readChunk = async (position: number) => {
    const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - position));
    const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
    // Checked after every read, since a file can be rewritten in place while it is open.
    if (version !== undefined && versionOf(await file.stat()) !== version) {
      throw new UserError(`${path} was changed while the job was reading it.`);
    }
    if (bytesRead === 0 && chunk.length > 0) throw new UserError(`${path} is shorter than the ${end} bytes expected.`);
    return chunk.subarray(0, bytesRead);
  };
  try {
    // The next chunk is read while the caller works on this one.
    for (let position = start, next = readChunk(position); ; ) {
      const chunk = await next;
      position += chunk.length;
      if (position < end) {
        next = readChunk(position);
        next.catch(() => {});
      }
      if (chunk.length > 0) yield chunk;
      if (position >= end) return;
    }
  } finally {
    await file.close();
  }
}

async function sinkTo<Result>(path: string, finish: (size: number) => Promise<Result>): Promise<Sink<Result>> {
  const file = await open(path, "wx");
  let size = 0;
  // One write stays in flight while the caller fills its next chunk.
  let writing = Promise.resolve();
  return {
    async write(chunk) {
      await writing;
      size += chunk.length;
      writing = file.appendFile(chunk);
      writing.catch(() => {});
    },
    async close() {
      await writing;
      await file.close();
      return finish(size);
    },
    async abort() {
      await Promise.allSettled([file.close(), rm(path, { force: true })]);
    },
  };
}

async function temporaryBeside(path: string): Promise<string> {
  await mkdir(dirname(path), { recursive: true });
  return join(dirname(path), `.${randomUUID()}.tmp`);
}

async function throughTemporary(path: string, body: Uint8Array, place: typeof rename): Promise<void> {
  const temporary = await temporaryBeside(path);
  try {
    await writeFile(temporary, body);
    await place(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

async function unlessMissing<Result>(operation: Promise<Result>): Promise<Result | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}
