// The files that `context.sideFile` finds: the job's own `files`, and its action's <file> and <archive>.
import { join } from "node:path";
import { Refusal } from "../../errors.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import type { Task } from "../../mapreduce/program.ts";
import { nameOf } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import { checkCacheFiles, makeWorkingFolder, type WorkingFolder } from "../working-folder.ts";
import { type Code, locate } from "./code.ts";

/**
 * Threads share one working folder, so a job is told where its files are, instead of being started among them. A file
 * of the action takes the place of the job's own of that name.
 */
export function sideFilesOf(store: Store, code: Code, declared: Record<string, string>, ofAction: CacheFile[]) {
  const own = Object.entries(declared).filter(([name]) => !ofAction.some(({ link }) => link === name));
  const linkOf = (name: string) => join(".files", name, nameOf(declared[name]!));
  let folder: WorkingFolder | undefined;
  return {
    async check(): Promise<void> {
      await checkCacheFiles(store, ofAction);
      for (const [name, path] of own) {
        if (!(await store.stat(await locate(store, code, path)))) throw missingFile(name, path);
      }
    },
    async fetch({ scratch }: Task): Promise<Map<string, string>> {
      const located = own.map(async ([name, path]) => ({
        path: await locate(store, code, path),
        link: linkOf(name),
        unpack: false,
      }));
      folder = await makeWorkingFolder(store, [...ofAction, ...(await Promise.all(located))], scratch);
      const { path } = folder;
      return new Map([
        ...own.map(([name]) => [name, join(path, linkOf(name))] as const),
        ...ofAction.map(({ link }) => [link, join(path, link)] as const),
      ]);
    },
    remove: async (): Promise<void> => folder?.remove(),
  };
}

export const missingFile = (name: string, path: string): Refusal =>
  new Refusal(`The job's "files.${name}" is ${path}, which does not exist. A relative path starts at the job's file.`);
