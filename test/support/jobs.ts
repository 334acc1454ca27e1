// Runs jobs through the engine's own steps, below the state machine.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../lib/concurrently.ts";
import { messageOf } from "../../lib/errors.ts";
import { advanceJob } from "../../lib/mapreduce/advance.ts";
import { runTask } from "../../lib/mapreduce/attempts.ts";
import { abortJob } from "../../lib/mapreduce/commit.ts";
import { thisProcess } from "../../lib/mapreduce/owner.ts";
import { planJob } from "../../lib/mapreduce/plan.ts";
import { Pulse } from "../../lib/mapreduce/pulse.ts";
import { performAttempt } from "../../lib/mapreduce/tasks/perform.ts";
import { loadProgram } from "../../lib/programs/index.ts";
import { programOf } from "../../lib/programs/typescript/program.ts";
import { openStore } from "../../lib/store/open.ts";
import { filesIn, folderWith } from "./folders.ts";

export const SMALL_FLEET = { kind: "threads", workers: 2, megabytes: 132 };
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

/** One call of a task, on this thread. */
export function callTask({ store, loadProgram, fleet }, task, pulse = new Pulse()) {
  const host = { store, loadProgram, pulse, watchProcessGroup: () => () => {} };
  return runTask(store, task, fleet, (order) => performAttempt(host, order));
}

/** Does what the state machine does. `call` makes one call of a task. */
export async function driveJob(context, job, spec, call = (task) => callTask(context, task)) {
  try {
    let next = await planJob(context, job, spec);
    while (next.do === "tasks") {
      const { stage, count } = next;
      const finish = async (index) => {
        while ((await call({ job, stage, index })) === "again");
      };
      const failed = (await Promise.allSettled(range(count).map(finish))).find(({ status }) => status === "rejected");
      if (failed) throw failed.reason;
      next = await advanceJob(context, job, stage);
    }
    return next.result;
  } catch (error) {
    return abortJob(context.store, job, messageOf(error));
  }
}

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
