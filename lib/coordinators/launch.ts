// The workflow of an action. Everything here can be repeated, by any number of callers at once.

import { UserError } from "../errors.ts";
import { isAlive } from "../mapreduce/commit/owner.ts";
import { configurationFor } from "../oozie/coordinator/resolve.ts";
import type { Problem } from "../oozie/problems.ts";
import { loadApplication } from "../workflows/application/load.ts";
import type { Submission } from "../workflows/application/submission.ts";
import type { Engine, Home } from "../workflows/engine.ts";
import { killRun } from "../workflows/runs/close.ts";
import { readRun, watchRun } from "../workflows/runs/control.ts";
import { hasEnded, type RunRecord } from "../workflows/runs/records.ts";
import { RunFolder } from "../workflows/runs/run-folder.ts";
import { startRun, submitRun } from "../workflows/runs/submit.ts";
import { factsOf } from "./facts.ts";
import type { OpenCoordinator } from "./open.ts";
import { type Action, isLaunched } from "./records.ts";

/** Throws a UserError unless the workflow can run for `action`. */
export async function workflowFor(
  home: Home,
  open: Omit<OpenCoordinator, "folder">,
  action: Action,
  warn?: (problem: Problem) => void,
): Promise<Submission> {
  const { root, workflow, runOptions } = open.submission;
  const facts = await factsOf(open, action);
  const properties = { ...facts.properties, ...(await configurationFor(open.coordinator, facts)), ...action.overrides };
  const literal = { "oozie.coord.action.nominal_time": String(action.nominal) };
  const submission = await loadApplication(home, workflow, { root, properties, literal, warn });
  return { ...submission, ...runOptions, parent: facts.id };
}

/** Starts or kills the run of a recorded action, if that is still to do, and gives the action as it now stands. */
export async function follow(engine: Engine, open: OpenCoordinator, action: Action, now: number): Promise<Action> {
  const { run } = action;
  if (!run || !isLaunched(action)) return action;
  try {
    const known = await new RunFolder(engine, run).findRecord();
    if (!known) await submitRun(engine, await workflowFor(engine, open, action), run);
    if (action.isDoomed) await killRun(engine, run);
    else if (action.status === "SUBMITTED" || (await isOrphan(known))) await startRun(engine, run);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await killRun(engine, run, error.message);
    return {
      ...action,
      status: action.isDoomed ? "KILLED" : "FAILED",
      run: undefined,
      message: error.message,
      ended: now,
    };
  }
  const record = await (action.status === "SUBMITTED" ? readRun(engine, run) : watchRun(engine, run, 0));
  const { status, message, ended } = record;
  return status === "PREP" ? action : { ...action, status, message, ended };
}

/** Whether the process that was running it has died. */
async function isOrphan(record: RunRecord | undefined): Promise<boolean> {
  return record?.owner !== undefined && !hasEnded(record) && !(await isAlive(record.owner, {}));
}
