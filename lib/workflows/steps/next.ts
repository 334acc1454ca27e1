// Tells the machine where and how to run what an action has asked for.

import { INLINE_TASKS, type NextForMachine } from "../../asl/protocol.ts";
import { range } from "../../concurrently.ts";
import { missingRuntime } from "../../mapreduce/context.ts";
import type { Runtime, StageTasks } from "../../mapreduce/job.ts";
import { isS3, joinPath, splitS3 } from "../../store/paths.ts";
import type { Engine } from "../engine.ts";
import type { OpenRun } from "../runs/open-run.ts";
import type { NodeRecord } from "../runs/records.ts";
import { takePlace } from "./queue-line.ts";

export function functionFor({ functions }: Engine, runtime: Runtime): string {
  const name = functions[runtime];
  if (name) return name;
  throw missingRuntime(runtime);
}

export function waitNext({ engine }: OpenRun, { attempt, started }: NodeRecord, seconds?: number): NextForMachine {
  const resume = { attempt };
  return { do: "wait", seconds: seconds ?? pauseAfter(engine, started), function: engine.functions.step, resume };
}

const pauseAfter = (engine: Engine, started: number) => engine.pauseAfter((Date.now() - started) / 1000);

/** Has the machine run a stage, or wait for room in its queue. `since` is when it first asked. */
export async function tasksNext(
  run: OpenRun,
  record: NodeRecord,
  wanted: StageTasks,
  since = Date.now(),
): Promise<NextForMachine> {
  const { engine, submission, ref } = run;
  const { name, attempt, job } = record;
  const { stage, count, runtime, atOnce = Infinity, queue } = wanted;
  const advance = { function: engine.functions.step, resume: { attempt, stage } };
  if (count === 0) return { do: "continue", ...advance };

  const concurrency = Math.min(atOnce, submission.workers ?? engine.fleet.workers);
  const place = { run: ref.id, node: name, job: job.records, stage, tasks: Math.min(count, concurrency) };
  if (queue && !engine.enforcesQueues && !(await takePlace(engine, queue, place))) {
    const resume = { attempt, queued: { tasks: wanted, since } };
    return { do: "wait", seconds: pauseAfter(engine, since), function: engine.functions.step, resume };
  }

  const tasks = { ...advance, taskFunction: functionFor(engine, runtime), job, concurrency };
  const items = range(count);
  if (count <= INLINE_TASKS) return { do: "tasks", ...tasks, items, concurrency: Math.min(concurrency, INLINE_TASKS) };

  const list = joinPath(job.scratch, `tasks-${stage}.json`);
  await engine.store.put(list, Buffer.from(JSON.stringify(items)));
  const { bucket, key } = isS3(list) ? splitS3(list) : { bucket: "", key: list };
  return { do: "many tasks", ...tasks, bucket, items: key };
}

/** The store path of the list that a "many tasks" answer names. */
export const itemsPath = (bucket: string, key: string): string => (bucket ? `s3://${bucket}/${key}` : key);
