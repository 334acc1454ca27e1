import { asRefusal, messageOf, UserError } from "../../errors.ts";
import { thisProcess } from "../../mapreduce/commit/owner.ts";
import type { JobDryRun } from "../../mapreduce/plan/begin.ts";
import { reachableNodes } from "../../oozie/graph.ts";
import type { ActionNode } from "../../oozie/workflow.ts";
import { type Submission, sourceOf } from "../application/submission.ts";
import type { Engine } from "../engine.ts";
import { newRunId } from "../runs/ids.ts";
import { kindOf, type OpenRun } from "../runs/open-run.ts";
import { RunFolder } from "../runs/run-folder.ts";
import { actionContext } from "./action-context.ts";
import { firstRecord } from "./action-step.ts";

export interface ActionDryRun {
  name: string;
  type: string;
  job?: JobDryRun;
  /** Why an action that runs a job has no `job`: most often its input is made by an action before it. */
  unknown?: string;
}

/** Throws a Refusal if the first action is a job that would be refused. */
export async function dryRunWorkflow(engine: Engine, submission: Submission): Promise<ActionDryRun[]> {
  const ref = { home: engine.home, id: newRunId(), rerun: 0 };
  const workflow = await sourceOf(submission).workflow();
  const run = {
    engine,
    ref,
    folder: new RunFolder(engine, ref.id),
    submission,
    source: sourceOf(submission),
    workflow,
  };
  const actions: ActionDryRun[] = [];
  for (const node of reachableNodes(workflow)) {
    if (node.kind !== "action") continue;
    const { name, type } = node;
    try {
      actions.push({ name, type, job: await dryRunAction(run, node) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (name === workflow.start.to) throw asRefusal(error);
      actions.push({ name, type, unknown: messageOf(error) });
    }
  }
  return actions;
}

async function dryRunAction(run: OpenRun, node: ActionNode): Promise<JobDryRun | undefined> {
  const record = firstRecord(run, node.name, node.type, node.name);
  const { signal } = new AbortController();
  const step = { run, node, record, owner: thisProcess(), deadline: Infinity, signal, log() {} };
  return (await kindOf(run, node.type)).dryRun?.(await actionContext(step));
}
