// The task handler, which both engines call for each task of a job's stage.
import * as v from "valibot";
import { signalError, TaskEvent } from "../../asl/protocol.ts";
import type { TaskRef, TaskVerdict } from "../../mapreduce/job.ts";

export const isTaskEvent = (payload: unknown): boolean => v.is(TaskEvent, payload);

export async function handleTask(payload: unknown, run: (task: TaskRef) => Promise<TaskVerdict>): Promise<"done"> {
  const verdict = await run(v.parse(TaskEvent, payload).task);
  if (verdict === "again") throw signalError("again", "The task needs another attempt.");
  return verdict;
}
