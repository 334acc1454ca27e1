// Creating and starting runs. Both can be repeated.

import { isDeepStrictEqual } from "node:util";
import { compile } from "../../asl/compile.ts";
import type { RunRef } from "../../asl/protocol.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import type { Owner } from "../../mapreduce/job.ts";
import { checkAllowed, checkServerSettings } from "../application/server-settings.ts";
import { type Submission, sourceOf } from "../application/submission.ts";
import type { Engine } from "../engine.ts";
import { newRunId } from "./ids.ts";
import { notifyRun } from "./notify.ts";
import { openRun } from "./open-run.ts";
import { hasEnded } from "./records.ts";
import { RunFolder } from "./run-folder.ts";

/** Records a run in the state PREP, unless one has `id` already. Gives its id. */
export async function submitRun(engine: Engine, submission: Submission, id = newRunId()): Promise<string> {
  await checkAllowed(submission);
  checkServerSettings(submission.site, sourceOf(submission).properties);
  const record = { id, ...headingOf(submission), status: "PREP" as const, rerun: 0, created: Date.now() };
  await new RunFolder(engine, id).create(record, submission);
  return id;
}

/** Gives the run's id. `beforeStart` is called once it is recorded. */
export async function submitAndStart(
  engine: Engine,
  submission: Submission,
  { id = newRunId(), beforeStart }: { id?: string; beforeStart?(): Promise<void> | undefined } = {},
): Promise<string> {
  await submitRun(engine, submission, id);
  await beforeStart?.();
  await startRun(engine, id);
  return id;
}

/** What a run's record repeats of its submission, so that a list of runs can show it. */
export function headingOf({ name, parent, root, properties, declaredPath, slas = [] }: Submission) {
  const appPath = declaredPath ?? properties["oozie.wf.application.path"];
  const externalId = properties["oozie.wf.external.id"];
  return { name, parent, user: root.user, acl: aclOf(properties), appPath, externalId, hasSla: slas.length > 0 };
}

export const aclOf = (properties: Properties): string | undefined =>
  properties["oozie.job.acl"] ?? properties["group.name"];

/**
 * Starts a run, unless it is executing or has ended. A run whose process has died starts from the top again: it skips
 * the nodes that are done, and takes up the others where they were.
 */
export async function startRun(engine: Engine, id: string): Promise<void> {
  const folder = new RunFolder(engine, id);
  const { ref, workflow } = await openRun(engine, { home: engine.home, id, rerun: (await folder.record()).rerun });
  const { owner, start } = await engine.prepare(ref, compile(workflow, engine.functions.step));

  // Read only now, since preparing can take long enough for a twin of this call to run the whole workflow.
  const record = await folder.record();
  if (hasEnded(record)) return;
  if (!isDeepStrictEqual(record.owner, owner)) {
    if (!(await takeOver(engine, ref, owner, record.owner))) return;
    const running = { ...record, status: "RUNNING" as const, owner, started: record.started ?? Date.now() };
    await folder.putRecord(running);
    await notifyRun(engine, running);
  }
  await start();
}

/** Whether `claimant` may execute the run. Each owner that is over has one successor, however many race to be it. */
async function takeOver(engine: Engine, ref: RunRef, claimant: Owner, former?: Owner): Promise<boolean> {
  const folder = new RunFolder(engine, ref.id);
  if (former && ((await engine.watch(ref, former, 0)) === "running" || hasEnded(await folder.record()))) return false;
  const successor = await folder.proposeOwner(ref.rerun, former, claimant);
  return isDeepStrictEqual(successor, claimant) || takeOver(engine, ref, claimant, successor);
}
