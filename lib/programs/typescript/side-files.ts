import { join } from "node:path";
import type { CacheFile } from "../../mapreduce/job.ts";
import type { Program, Task } from "../../mapreduce/program.ts";
import type { Store } from "../../store/store.ts";
import { checkCacheFiles, makeWorkingFolder } from "../working-folder.ts";

/** Threads share one working folder, so a job is told where its files are, instead of being started among them. */
export function withSideFiles(
  store: Store,
  files: CacheFile[],
  make: (paths: Map<string, string>) => Program,
): Program {
  const plain = make(new Map());
  async function withFiles(task: Task, run: (program: Program) => Promise<void>): Promise<void> {
    const folder = await makeWorkingFolder(store, files, task.scratch);
    try {
      await run(make(new Map(files.map(({ link }) => [link, join(folder.path, link)]))));
    } finally {
      await folder.remove();
    }
  }
  return {
    ...plain,
    describe: () => checkCacheFiles(store, files).then(plain.describe),
    map: (task) => withFiles(task, (program) => program.map(task)),
    reduce: (task) => withFiles(task, (program) => program.reduce(task)),
  };
}
