// Runs a submission to its end while the user watches.

import { traitsOf } from "../actions/kinds.ts";
import { runToEnd, submit } from "../client/runs.ts";
import { Refusal } from "../errors.ts";
import { type Submission, sourceOf } from "../workflows/application/submission.ts";
import type { Engine } from "../workflows/engine.ts";
import { hasEnded, isAction, type RunRecord } from "../workflows/runs/records.ts";
import { RunFolder } from "../workflows/runs/run-folder.ts";
import type { CommandOptions } from "./command-options.ts";
import { whileInterruptible } from "./interrupts.ts";
import { Progress } from "./progress.ts";
import { describeResult, resultJson } from "./summary.ts";

/** Sets the exit status. An interrupt kills the run, and a second one does not wait for that. */
export async function runInForeground(engine: Engine, submission: Submission, options: CommandOptions): Promise<void> {
  const { dryRun, maxCost } = options;
  if (dryRun || maxCost !== undefined) await (await import("./dry-run.ts")).reportDryRun(engine, submission, options);
  if (dryRun) return;
  const id = await submit(engine, submission, options);
  const progress = new Progress(engine, id);
  const slas = submission.slas?.length ? await import("./schedule/slas.ts") : undefined;
  const watchSlas = slas?.watcherOf(engine, id);
  const show = async (run: RunRecord) => {
    await watchSlas?.();
    if (!hasEnded(run)) await progress.update(run);
  };
  const run = await whileInterruptible((signal) => runToEnd(engine, id, signal, show)).finally(() => progress.clear());
  const actions = (await new RunFolder(engine, id).nodes()).filter(isAction);
  if (options.json) console.log(JSON.stringify(resultJson(run, actions)));

  const isOneJob = traitsOf(sourceOf(submission).literal?.type ?? "").runsTasks;
  if (isOneJob && actions[0]?.refused) throw new Refusal(actions[0].errorMessage ?? "");
  await progress.finish();
  await slas?.reportSlas(engine, id);
  console.error(describeResult(run, actions));
  process.exitCode = run.status === "SUCCEEDED" ? 0 : 1;
}
