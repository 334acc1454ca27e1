// Submitting a coordinator or a bundle, and working through it to its end.
import { setTimeout as sleep } from "node:timers/promises";
import { kill } from "../coordinators/control.ts";
import { coordinatorsOf } from "../coordinators/info.ts";
import type { BundleSubmission } from "../coordinators/load.ts";
import { type CoordinatorSubmission, isLaunched, isOver, type State } from "../coordinators/records.ts";
import { isFinished } from "../coordinators/status.ts";
import { submitBundle, submitCoordinator } from "../coordinators/submit.ts";
import { tick } from "../coordinators/tick.ts";
import type { Engine } from "../workflows/engine.ts";
import { watchRun } from "../workflows/runs/control.ts";

export type ScheduleSubmission = CoordinatorSubmission | BundleSubmission;

/** How long to go without a tick. A stack is woken by events, so there these are mostly for whoever is watching. */
const PAUSES = { here: 500, remote: 2000 };

export const submitSchedule = (engine: Engine, submission: ScheduleSubmission): Promise<string> =>
  submission.kind === "bundle" ? submitBundle(engine, submission) : submitCoordinator(engine, submission);

/** `onTick` gets each coordinator's id and state after each tick. `signal` kills them, with their workflows. */
export async function tickToEnd(
  engine: Engine,
  id: string,
  signal: AbortSignal,
  onTick: (coordinator: string, state: State) => Promise<void> | undefined,
): Promise<void> {
  const coordinators = await coordinatorsOf(engine, id);
  for (;;) {
    if (signal.aborted) await kill(engine, id);
    const states: State[] = [];
    for (const coordinator of coordinators) {
      const state = await tick(engine, coordinator);
      await onTick(coordinator, state);
      states.push(state);
    }
    if (states.every(isFinished)) return;
    await untilNextTick(engine, states);
  }
}

/** Ends early when a workflow in this process does, since the next can then start. */
async function untilNextTick(engine: Engine, states: State[]): Promise<void> {
  const actions = states.flatMap((state) => state.actions);
  if (actions.some(isOver)) return;
  const runs = actions.filter(isLaunched).flatMap(({ run }) => run ?? []);
  if (engine.isRemote || runs.length === 0) return sleep(engine.isRemote ? PAUSES.remote : PAUSES.here);
  await Promise.race(runs.map((run) => watchRun(engine, run, PAUSES.here)));
}
