// Runs jobs through the engine's own steps, below the state machine.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { thisProcess } from "../../lib/mapreduce/commit/owner.ts";
import { loadProgram } from "../../lib/programs/index.ts";
import { programOf } from "../../lib/programs/typescript/program.ts";
import { openStore } from "../../lib/store/open.ts";
import { driveJob } from "../../lib/testing/drive.ts";
import { filesIn, folderWith } from "./folders.ts";

export { callTask, driveJob } from "../../lib/testing/drive.ts";

const SMALL_FLEET = { kind: "threads", workers: 2, megabytes: 132 };
export const SPLIT_SIZE = "mapreduce.input.fileinputformat.split.maxsize";
export const TASK_COUNTERS = "org.apache.hadoop.mapreduce.TaskCounter";

/** Loads `job`, an object as defineJob takes it, with no bundling. */
export const loaderOf =
  (job) =>
  async ({ conf }) =>
    programOf({ job, conf, explain: (error) => String(error) });

/** A job that reads `in` and writes `out` in the root. */
export const specOf = (root, properties = {}, more = {}) => ({
  name: "a test",
  owner: thisProcess(),
  properties: { "mapred.input.dir": "/in", "mapred.output.dir": "/out", ...properties },
  root: { folder: root, user: "test" },
  files: [],
  classpath: [],
  replaceOutput: false,
  ...more,
});

export function newJobRef(home = folderWith()) {
  return { records: join(home, "records"), scratch: join(home, "scratch") };
}

export const contextOf = (more = {}) => ({ store: openStore(), loadProgram, fleet: SMALL_FLEET, ...more });

/** Runs `job` on this thread over `inputs` (name to content). `files` is the output, if there is any. */
export async function runJob(job, inputs, properties = {}, context = {}) {
  const root = folderWith(Object.fromEntries(Object.entries(inputs).map(([name, content]) => [`in/${name}`, content])));
  const result = await driveJob(
    contextOf({ loadProgram: loaderOf(job), ...context }),
    newJobRef(),
    specOf(root, properties),
  );
  const files = existsSync(join(root, "out")) ? filesIn(join(root, "out")) : undefined;
  return { ...result, root, files, text: files && Object.values(files).join("") };
}
