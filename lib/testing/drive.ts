// Runs a job through the engine's own steps on this thread, with no state machine and no workers.
import { range } from "../concurrently.ts";
import { messageOf } from "../errors.ts";
import { advanceJob } from "../mapreduce/advance.ts";
import { abortJob } from "../mapreduce/commit/commit.ts";
import type { JobContext } from "../mapreduce/context.ts";
import type { JobRef, JobResult, JobSpec, TaskRef, TaskVerdict } from "../mapreduce/job.ts";
import { planJob } from "../mapreduce/plan/begin.ts";
import { Heartbeat } from "../mapreduce/tasks/heartbeat.ts";
import { performAttempt } from "../mapreduce/tasks/perform.ts";
import { runTask } from "../mapreduce/tasks/run-task.ts";

/** One call of a task. */
export function callTask(
  { store, loadProgram, fleet }: JobContext,
  task: TaskRef,
  heartbeat = new Heartbeat(),
  findPendingWork: () => Promise<string[]> = async () => [],
): Promise<TaskVerdict> {
  const worker = { store, loadProgram, heartbeat, watchProcessGroup: () => () => {}, findPendingWork };
  return runTask(store, task, fleet, (spec) => performAttempt(worker, spec));
}

/** Does what the state machine does. `call` makes one call of a task. */
export async function driveJob(
  context: JobContext,
  job: JobRef,
  spec: JobSpec,
  call = (task: TaskRef) => callTask(context, task),
): Promise<JobResult> {
  try {
    let next = await planJob(context, job, spec);
    while (next.do === "tasks") {
      const { stage, count } = next;
      const finish = async (index: number) => {
        while ((await call({ job, stage, index })) === "again");
      };
      const outcomes = await Promise.allSettled(range(count).map(finish));
      const failed = outcomes.find((outcome) => outcome.status === "rejected");
      if (failed) throw failed.reason;
      next = await advanceJob(context, job, stage);
    }
    return next.result;
  } catch (error) {
    return abortJob(context.store, job, messageOf(error));
  }
}
