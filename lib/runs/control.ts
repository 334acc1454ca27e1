// Watching, suspending and resuming runs.
import { setTimeout as sleep } from "node:timers/promises";
import { closeRun } from "./close.ts";
import type { Engine } from "./engine.ts";
import { openRun } from "./open-run.ts";
import { hasEnded, type RunRecord } from "./records.ts";
import { RunFolder } from "./run-folder.ts";

export async function readRun(engine: Pick<Engine, "store" | "home">, id: string): Promise<RunRecord> {
  const folder = new RunFolder(engine, id);
  const record = await folder.record();
  return record.status === "RUNNING" && (await folder.isSuspended()) ? { ...record, status: "SUSPENDED" } : record;
}

/**
 * How the run stands, once it has ended or `milliseconds` have passed. One whose execution was stopped from outside
 * windrow is closed here, since nothing else would.
 */
export async function watchRun(engine: Engine, id: string, milliseconds: number): Promise<RunRecord> {
  const before = await readRun(engine, id);
  const ref = { home: engine.home, id, rerun: before.rerun };
  if (!before.owner) {
    if (!hasEnded(before)) await sleep(milliseconds);
    return readRun(engine, id);
  }

  const execution = await engine.watch(ref, before.owner, milliseconds);
  const after = await readRun(engine, id);
  if (execution === "running" || hasEnded(after)) return after;
  await closeRun(await openRun(engine, ref), { status: "FAILED", message: "Its execution stopped before the end." });
  return readRun(engine, id);
}

/** Actions under way go on to their end, and no other starts. */
export function suspendRun(engine: Engine, id: string): Promise<void> {
  return new RunFolder(engine, id).suspend();
}

export async function resumeRun(engine: Engine, id: string): Promise<void> {
  const tokens = await new RunFolder(engine, id).unsuspend();
  await Promise.all(tokens.map((token) => engine.wake(token)));
}
