// Runs a submission to its end while the user watches.

import { isRemote } from "../client/settings.ts";
import { Refusal } from "../errors.ts";
import { MAX_COST } from "../mapreduce/settings.ts";
import type { Submission } from "../workflows/application/submission.ts";
import type { Engine } from "../workflows/engine.ts";
import { killRun } from "../workflows/runs/close.ts";
import { watchRun } from "../workflows/runs/control.ts";
import { hasEnded, isAction, type RunRecord } from "../workflows/runs/records.ts";
import { RunFolder } from "../workflows/runs/run-folder.ts";
import { startRun, submitRun } from "../workflows/runs/submit.ts";
import type { CommandOptions } from "./command-options.ts";
import { whileInterruptible } from "./interrupts.ts";
import { Progress } from "./progress.ts";
import { describeResult, resultJson } from "./summary.ts";

/** Sets the exit status. An interrupt kills the run, and a second one does not wait for that. */
export async function runInForeground(engine: Engine, submission: Submission, options: CommandOptions): Promise<void> {
  const { dryRun, maxCost, workers } = options;
  if (dryRun || maxCost !== undefined) await (await import("./dry-run.ts")).reportDryRun(engine, submission, options);
  if (dryRun) return;
  // A job whose input is still to be made is held to the limit when its turn comes.
  const overrides = { ...submission.overrides, ...(maxCost === undefined ? {} : { [MAX_COST]: String(maxCost) }) };
  const id = await submitRun(engine, { ...submission, overrides, workers });
  const progress = new Progress(engine, id);
  const slas = submission.slas?.length ? await import("./schedule/slas.ts") : undefined;
  const run = await follow(engine, id, progress, slas?.watcherOf(engine, id)).finally(() => progress.clear());
  const actions = (await new RunFolder(engine, id).nodes()).filter(isAction);
  if (options.json) console.log(JSON.stringify(resultJson(run, actions)));

  const isOneJob = submission.source.kind === "action" && submission.source.type === "map-reduce";
  if (isOneJob && actions[0]?.refused) throw new Refusal(actions[0].errorMessage);
  await progress.finish();
  await slas?.reportSlas(engine, id);
  console.error(describeResult(run, actions));
  process.exitCode = run.status === "SUCCEEDED" ? 0 : 1;
}

function follow(engine: Engine, id: string, progress: Progress, watchSlas?: () => Promise<void>): Promise<RunRecord> {
  return whileInterruptible(async (signal) => {
    await startRun(engine, id);
    for (;;) {
      if (signal.aborted) await killRun(engine, id, `The run was interrupted by ${signal.reason}.`);
      const run = await watchRun(engine, id, isRemote(engine) ? 1000 : 200);
      await watchSlas?.();
      if (hasEnded(run)) return run;
      await progress.update(run);
    }
  });
}
