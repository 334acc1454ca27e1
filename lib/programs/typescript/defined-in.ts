// A job's `files` lie beside it, and `runJob` is given the job without its file's name.
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

const folders = new WeakMap<object, string>();

/** To be called by `defineJob` itself. */
export function noteDefinition(job: { files?: unknown }): void {
  if (!job?.files) return;
  const caller = new Error().stack?.split("\n")[3] ?? "";
  const file = /(?:\(|at )((?:file:\/)?\/.*?):\d+:\d+\)?$/.exec(caller)?.[1];
  if (file) folders.set(job, dirname(file.startsWith("file:") ? fileURLToPath(file) : file));
}

/** The folder of the module that called `defineJob`, for a job that has `files`. */
export const folderOfDefinition = (job: object): string | undefined => folders.get(job);
