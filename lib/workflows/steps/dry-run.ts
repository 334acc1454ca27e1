// What a run's jobs would do, worked out without running or recording anything.
import { describeJob, jobContext } from "../../actions/map-reduce.ts";
import { messageOf, Refusal, UserError } from "../../errors.ts";
import { thisProcess } from "../../mapreduce/commit/owner.ts";
import { dryRunJob, type JobDryRun } from "../../mapreduce/plan/dry-run.ts";
import { reachableNodes } from "../../oozie/graph.ts";
import type { ActionNode } from "../../oozie/workflow.ts";
import { type Submission, workflowOf } from "../application/submission.ts";
import type { Engine } from "../engine.ts";
import { newRunId } from "../runs/ids.ts";
import type { OpenRun } from "../runs/open-run.ts";
import { RunFolder } from "../runs/run-folder.ts";
import { actionContext } from "./action-context.ts";
import { firstRecord } from "./action-step.ts";

export interface ActionDryRun {
  name: string;
  type: string;
  job?: JobDryRun;
  /** Why a map-reduce action has no `job`: most often its input is made by an action before it. */
  unknown?: string;
}

/** Throws a Refusal if the first action is a job that would be refused. */
export async function dryRunWorkflow(engine: Engine, submission: Submission): Promise<ActionDryRun[]> {
  const ref = { home: engine.home, id: newRunId(), rerun: 0 };
  const workflow = await workflowOf(submission);
  const run = { engine, ref, folder: new RunFolder(engine, ref.id), submission, workflow };
  const previews: ActionDryRun[] = [];
  for (const node of reachableNodes(workflow)) {
    if (node.kind !== "action") continue;
    const { name, type } = node;
    try {
      previews.push({ name, type, job: type === "map-reduce" ? await dryRunAction(run, node) : undefined });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (name === workflow.start.to) throw new Refusal(error.message);
      previews.push({ name, type, unknown: messageOf(error) });
    }
  }
  return previews;
}

async function dryRunAction(run: OpenRun, node: ActionNode): Promise<JobDryRun> {
  const record = firstRecord(run, node.name, node.type, node.name);
  const { signal } = new AbortController();
  const context = await actionContext({
    run,
    node,
    record,
    owner: thisProcess(),
    deadline: Infinity,
    signal,
    log() {},
  });
  const { spec, preparations } = await describeJob(context);
  // What <prepare> would delete may hold the output.
  return dryRunJob(jobContext(context), { ...spec, replaceOutput: spec.replaceOutput || preparations.length > 0 });
}
