// Submitting a run, and watching it to its end.
import { MAX_COST } from "../mapreduce/settings.ts";
import type { Submission } from "../workflows/application/submission.ts";
import type { Engine } from "../workflows/engine.ts";
import { killRun } from "../workflows/runs/close.ts";
import { watchRun } from "../workflows/runs/control.ts";
import { hasEnded, type RunRecord } from "../workflows/runs/records.ts";
import { startRun, submitRun } from "../workflows/runs/submit.ts";
import type { ClientOptions } from "./settings.ts";

/** Gives the run's id. A job whose input is still to be made is held to `maxCost` when its turn comes. */
export function submit(engine: Engine, submission: Submission, { maxCost, workers }: ClientOptions): Promise<string> {
  const overrides = { ...submission.overrides, ...(maxCost !== undefined && { [MAX_COST]: String(maxCost) }) };
  return submitRun(engine, { ...submission, overrides, workers });
}

/** Starts the run, and calls `onLook` each time that it is looked at, the last included. `signal` kills it. */
export async function runToEnd(
  engine: Engine,
  id: string,
  signal: AbortSignal,
  onLook: (run: RunRecord) => Promise<void>,
): Promise<RunRecord> {
  await startRun(engine, id);
  for (;;) {
    if (signal.aborted) await killRun(engine, id, `The run was interrupted by ${signal.reason}.`);
    const run = await watchRun(engine, id, engine.isRemote ? 1000 : 200);
    await onLook(run);
    if (hasEnded(run)) return run;
  }
}
