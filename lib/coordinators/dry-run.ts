// What a coordinator would do, without recording anything.

import { asRefusal, UserError } from "../errors.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { outputsAt } from "../oozie/coordinator/resolve.ts";
import { ElError } from "../oozie/el/values.ts";
import { asWarning, DefinitionError, type Problem } from "../oozie/problems.ts";
import { type Slot, slotsOf } from "../oozie/time/schedule.ts";
import { checkAllowed } from "../workflows/application/server-settings.ts";
import type { Home } from "../workflows/engine.ts";
import { runIdFor } from "../workflows/runs/ids.ts";
import { findInputs, type Inputs } from "./inputs.ts";
import { coordinatorOf, slaOf } from "./open.ts";
import type { Action, CoordinatorSubmission } from "./records.ts";
import { openSources, type Sources } from "./sources.ts";
import { workflowFor } from "./tick.ts";

export interface PlannedAction {
  number: number;
  nominal: number;
  /** READY if its time has come and its input is there. */
  status: "READY" | "WAITING" | "FAILED";
  inputs: Inputs["uris"];
  outputs: Inputs["uris"];
  missing: string[];
  /** Why it would fail. */
  error?: UserError;
}

/** What has been seen of the store is forgotten after so many actions. */
const ACTIONS_PER_VIEW = 256;

/** Every nominal time, one at a time, with its input as the store is now. */
export async function* dryRunActions({ store }: Home, submission: CoordinatorSubmission, now = Date.now()) {
  const coordinator = await coordinatorOf(submission);
  let sources = openSources(store, submission);
  for (const slot of slotsOf(coordinator.schedule, coordinator.end)) {
    if (slot.number % ACTIONS_PER_VIEW === 0) sources = openSources(store, submission);
    yield await planAction(coordinator, sources, slot, now);
  }
}

async function planAction(coordinator: Coordinator, sources: Sources, slot: Slot, now: number): Promise<PlannedAction> {
  const { number, nominal } = slot;
  const created = Math.max(now, nominal);
  try {
    const { isMet, uris, missing } = await findInputs(coordinator, sources, { nominal, created, opened: now }, now);
    const status = isMet && nominal <= now ? "READY" : "WAITING";
    return { number, nominal, status, inputs: uris, outputs: await outputsAt(coordinator, nominal), missing };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { number, nominal, status: "FAILED", inputs: {}, outputs: {}, missing: [], error };
  }
}

/** Loads the first action's workflow without running it, and throws a Refusal for whatever would stop it. */
export async function dryRunFirstAction(
  home: Home,
  submission: CoordinatorSubmission,
  { warn, isLenient }: { warn?(problem: Problem): void; isLenient?: boolean },
): Promise<void> {
  const { value: first } = await dryRunActions(home, submission).next();
  if (!first) return;
  if (first.error) throw asRefusal(first.error);
  if (submission.workflow === "") return;

  const open = { id: runIdFor("", 0, "C"), submission, coordinator: await coordinatorOf(submission) };
  const { number, nominal, inputs } = first;
  const action: Action = { number, nominal, inputs, revision: 0, status: "READY", created: nominal, opened: nominal };
  try {
    await slaOf(open, action);
    await checkAllowed(await workflowFor(home, open, action, warn));
  } catch (error) {
    if (isLenient && error instanceof DefinitionError) for (const each of error.problems) warn?.(asWarning(each));
    // An expression may fail only because the input that it works on has yet to come.
    else if (!(error instanceof ElError)) throw error;
    else if (first.missing.length === 0) throw asRefusal(error);
  }
}
