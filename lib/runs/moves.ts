// Tells the machine where and how to run what an action has asked for.
import { range } from "../concurrently.ts";
import { INLINE_TASKS, type Move } from "../machine/protocol.ts";
import { missingRuntime } from "../mapreduce/context.ts";
import type { Next, Runtime } from "../mapreduce/job.ts";
import { isS3, joinPath, splitS3 } from "../store/paths.ts";
import type { Engine } from "./engine.ts";
import type { OpenRun } from "./open-run.ts";
import type { NodeRecord } from "./records.ts";

export function functionFor({ functions }: Engine, runtime: Runtime): string {
  const name = functions[runtime];
  if (name) return name;
  throw missingRuntime(runtime);
}

export function waitMove({ engine }: OpenRun, { attempt, started }: NodeRecord, seconds?: number): Move {
  const resume = { attempt };
  return { do: "wait", seconds: seconds ?? pauseAfter(engine, started), function: engine.functions.step, resume };
}

/** An execution's history is limited, so on a stack a wait of a year must make do with a few hundred looks. */
function pauseAfter({ fleet }: Engine, started: number): number {
  const waited = (Date.now() - started) / 1000;
  return fleet.kind === "lambda" ? Math.max(1, Math.floor(waited / 20)) : 1;
}

export async function tasksMove(
  { engine, submission }: OpenRun,
  { attempt, job }: NodeRecord,
  { stage, count, runtime, atOnce = Infinity }: Extract<Next, { do: "tasks" }>,
): Promise<Move> {
  const advance = { function: engine.functions.step, resume: { attempt, stage } };
  if (count === 0) return { do: "continue", ...advance };

  const concurrency = Math.min(atOnce, submission.workers ?? engine.fleet.workers);
  const tasks = { ...advance, taskFunction: functionFor(engine, runtime), job, concurrency };
  const items = range(count);
  if (count <= INLINE_TASKS) return { do: "tasks", ...tasks, items, concurrency: Math.min(concurrency, INLINE_TASKS) };

  const list = joinPath(job.scratch, `tasks-${stage}.json`);
  await engine.store.put(list, Buffer.from(JSON.stringify(items)));
  const { bucket, key } = isS3(list) ? splitS3(list) : { bucket: "", key: list };
  return { do: "many tasks", ...tasks, bucket, items: key };
}

/** The store path of the list that a "many tasks" move names. */
export const itemsPath = (bucket: string, key: string): string => (bucket ? `s3://${bucket}/${key}` : key);
