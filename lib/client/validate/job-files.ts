// Compiles job files, as a submission would.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { invalid, type Position, type Problem } from "../../oozie/problems.ts";
import type { Workflow } from "../../oozie/workflow.ts";
import { CompileError } from "../../programs/hog/source.ts";
import { joinPath } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import { bundleStoredCode } from "../../workflows/application/code-bundles.ts";
import { jobFilesOf } from "../../workflows/application/load.ts";

/** Only those in the application's `folder`: any other is in a root, of which nothing is known here. */
export async function checkJobFiles(store: Store, folder: string, workflow: Workflow, properties: Properties) {
  const beside = jobFilesOf(workflow, properties).filter(({ path }) => !/^(\/|[\w+.-]+:\/)/.test(path));
  const distinct = new Map(beside.map(({ path, body }) => [joinPath(folder, path), body.at]));
  return (await Promise.all([...distinct].map(([file, at]) => checkJobFile(store, file, at)))).flat();
}

/** `at` is what names the file. */
export async function checkJobFile(store: Store, file: string, at: Position): Promise<Problem[]> {
  try {
    await bundleStoredCode(store, file);
    return [];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!(error instanceof CompileError)) return [invalid(at, "JOB_FILE", error.message)];
    return error.problems.map(({ name, message, ...place }) => invalid({ file, ...place }, name, message));
  }
}
