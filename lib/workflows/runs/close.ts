// Ending a run. Whoever ends it stops what it has under way, and any number of callers may do so at once.

import type { Finished } from "../../actions/action.ts";
import { UserError } from "../../errors.ts";
import type { Engine } from "../engine.ts";
import { notifyNode, notifyRun } from "./notify.ts";
import { kindOf, type OpenRun, openRun } from "./open-run.ts";
import { type Ending, hasEnded, type NodeRecord } from "./records.ts";
import { RunFolder } from "./run-folder.ts";

/** Returns how the run ends: as `proposed`, unless another ending was recorded first. */
export async function closeRun(run: OpenRun, proposed: Ending): Promise<Ending> {
  const { folder, ref } = run;
  const ending = await folder.proposeEnding(ref.rerun, proposed);
  const unfinished = (await folder.nodes()).filter(({ ended }) => !ended);
  if (await folder.isRerunClaimed(ref.rerun + 1)) return ending;

  await Promise.all([...unfinished.map((node) => killAction(run, node)), run.engine.store.remove(folder.mapResults)]);
  // Read last: meanwhile another caller may have closed the run, and a user may have begun to rerun it.
  const record = await folder.record();
  if (hasEnded(record) || record.rerun !== ref.rerun) return ending;
  const closed = { ...record, ...ending, ended: Date.now() };
  await folder.putRecord(closed);
  await notifyRun(run.engine, closed);
  await folder.wakeCoordinator(record.parent);
  return ending;
}

/** Stops the run wherever it is executing, and aborts its jobs. Does nothing to one that has ended. */
export async function killRun(engine: Engine, id: string, message = "The run was killed."): Promise<void> {
  const record = await new RunFolder(engine, id).findRecord();
  if (!record || hasEnded(record)) return;
  const run = await openRun(engine, { home: engine.home, id, rerun: record.rerun });
  const ending = await run.folder.proposeEnding(record.rerun, { status: "KILLED", message });
  if (record.owner) await engine.stop(run.ref, record.owner);
  await closeRun(run, ending);
}

export async function killAction(run: OpenRun, record: NodeRecord): Promise<void> {
  const outcome = await stopAttempt(run, record, "The run was ended.");
  const end: Partial<NodeRecord> =
    outcome instanceof Error || !outcome ? { status: "KILLED" } : { status: "OK", counters: outcome.counters };
  const released = await releaseAttempt(run, record);
  // A step can outlive its kill by a moment, and by then the node's record may belong to a rerun.
  if (await run.folder.isRerunClaimed(run.ref.rerun + 1)) return;
  const killed = { ...record, ...end, ...released, ended: Date.now() };
  await run.folder.putNode(killed);
  await notifyNode(run, killed);
}

/** Gives the attempt's result if it had already succeeded, or its own account of what went wrong if it has one. */
export async function stopAttempt(
  run: OpenRun,
  { type, job }: NodeRecord,
  reason: string,
): Promise<Finished | UserError | undefined> {
  try {
    return await (await kindOf(run, type)).stop?.({ store: run.engine.store, job }, reason);
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** Kills the children of an attempt that is over, and deletes its scratch. */
export async function releaseAttempt({ engine, folder }: OpenRun, { job, name }: NodeRecord) {
  const children = await folder.children(job);
  const message = `It was started by action "${name}" of ${folder.id}, which has ended.`;
  await Promise.all(children.map((id) => killRun(engine, id, message)));
  await engine.store.remove(job.scratch);
  return { externalId: children[0] };
}
