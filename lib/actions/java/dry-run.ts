// The file system of a driver in a dry run. It may stage a job, and nothing else that it does changes anything.
import { Refusal } from "../../errors.ts";
import { fileCalls } from "../../jvm/file-calls.ts";
import type { Calls } from "../../jvm/rpc.ts";
import { isWithin } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";

/** As `fileCalls`. Most drivers begin by deleting their output, so a deletion is pretended; a write is refused. */
export function dryRunCalls(
  store: Store,
  resolve: (path: string) => string,
  { staging, log }: { staging: string; log(text: string): void },
): Calls {
  const deleted: string[] = [];
  const isThere = ({ path }: { path: string }) => !deleted.some((folder) => isWithin(folder, path));
  const pretending: Store = {
    ...store,
    stat: async (path) => (isThere({ path }) ? store.stat(path) : undefined),
    list: async (folder, options) => (await store.list(folder, options)).filter(isThere),
    makeFolder: async (path) => (isWithin(staging, path) ? store.makeFolder(path) : undefined),
    async remove(path) {
      if (isWithin(staging, path)) return store.remove(path);
      deleted.push(path);
      log(`The driver would delete ${path}.\n`);
    },
  };
  const writing = fileCalls(store, (hadoopPath) => {
    const path = resolve(hadoopPath);
    if (isWithin(staging, path)) return path;
    throw new Refusal(`The driver changes ${path} before its first job, so a dry run can follow it no further.`);
  });
  const { stat, list, read, makeFolder, remove } = fileCalls(pretending, resolve);
  return { ...writing, stat, list, read, makeFolder, remove };
}
