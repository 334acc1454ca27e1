// Gives a streaming command its folder and environment, and clears up after it.
import { mkdir } from "node:fs/promises";
import { delimiter, join } from "node:path";
import type { JobView, MapTask, ReduceTask } from "../../mapreduce/program.ts";
import { locate } from "../commands/scripts.ts";
import { Subprocess } from "../commands/subprocess.ts";
import type { Operator } from "../hadoop-classes/record-sink.ts";
import { cacheFilesOf } from "../hadoop-classes/shipped.ts";
import { addFolderToOutput } from "../local-output.ts";
import { makeWorkingFolder } from "../working-folder.ts";
import { commandOf, type Role } from "./command.ts";
import { environmentOf, isMapTask, taskProperties } from "./environment.ts";
import { Pipe } from "./pipe.ts";
import { outputTypesOf } from "./protocols.ts";

/** Calls `work` with the role's command as a step. When that ends, no process or file of the command's is left. */
export async function withCommand(
  role: Role,
  job: JobView,
  task: MapTask | ReduceTask,
  work: (step: Operator) => Promise<void>,
): Promise<void> {
  const command = commandOf(job.conf, role);
  const folder = await makeWorkingFolder(job.store, cacheFilesOf(job), task.scratch);
  let subprocess: Subprocess | undefined;
  try {
    const sideFiles = join(folder.temporary, "output");
    await mkdir(sideFiles);
    const conf = job.conf.with({ ...taskProperties(job, task), "mapreduce.task.output.dir": sideFiles });
    const env: NodeJS.ProcessEnv = {
      ...process.env,
      ...environmentOf(conf, (message) => task.warn(message)),
      TMPDIR: folder.temporary,
    };
    const { argv, doubts } = locate(command, folder.path, [process.env.PATH, env.PATH].join(delimiter));
    const start = () => {
      subprocess = new Subprocess(argv, folder.path, env, task);
      return subprocess;
    };
    const run = { command, task, subject: subjectOf(task), doubts, folder: folder.path, start };
    await work((open, context) => (types) => new Pipe({ ...context, ...run }, types, open(outputTypesOf(conf, role))));
    await addFolderToOutput(task, sideFiles);
  } finally {
    subprocess?.kill();
    await folder.remove();
  }
}

function subjectOf(task: MapTask | ReduceTask): string {
  if (!isMapTask(task)) return `partition ${task.index}`;
  const [split, ...others] = task.input.splits;
  if (!split) return "no input";
  const range = split.end - split.start < split.size ? ` (bytes ${split.start} to ${split.end})` : "";
  return split.path + range + (others.length > 0 ? ` and ${others.length} more` : "");
}
