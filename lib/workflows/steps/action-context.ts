// Gathers what an action is given.
import type { ActionContext, ActionJobContext } from "../../actions/action.ts";
import type { Owner } from "../../mapreduce/job.ts";
import { parseQueues, QUEUES } from "../../mapreduce/queues.ts";
import type { ActionNode } from "../../oozie/workflow.ts";
import { storeCodeBundle } from "../application/code-bundles.ts";
import { serverSettingsOf } from "../application/server-settings.ts";
import { applicationFile } from "../application/submission.ts";
import type { OpenRun } from "../runs/open-run.ts";
import type { NodeRecord } from "../runs/records.ts";
import { settingsOf } from "./action-settings.ts";
import { childRuns } from "./children.ts";

/** One call on one attempt of an action. */
export interface StepContext {
  run: OpenRun;
  node: ActionNode;
  record: NodeRecord;
  owner: Owner;
  deadline: number;
  signal: AbortSignal;
  log(text: string): void;
}

export function actionJobContext({ run: { engine, submission }, record, deadline }: StepContext): ActionJobContext {
  const queues = engine.fleet.queues ?? parseQueues(serverSettingsOf(submission)[QUEUES]);
  return {
    store: engine.store,
    fleet: { ...engine.fleet, workers: submission.workers ?? engine.fleet.workers, queues },
    isExecutionRunning: engine.isExecutionRunning?.bind(engine),
    job: record.job,
    deadline,
  };
}

export async function actionContext(step: StepContext): Promise<ActionContext> {
  const { run, node, record, owner, signal, log } = step;
  const { engine, submission } = run;
  const announce = (message: string) => log(`${message}\n`);
  return {
    ...actionJobContext(step),
    ...(await settingsOf(run, node, announce)),
    name: node.name,
    attempt: record.attempt,
    run: { id: run.ref.id, name: submission.name, properties: submission.properties },
    root: submission.root,
    output: submission.output ?? "refuse",
    owner,
    signal,
    log,
    children: childRuns(run, record, signal),
    applicationFile: (path) => applicationFile(submission, path),
    async codeBundle(path) {
      const file = applicationFile(submission, path);
      return submission.bundles[file] ?? storeCodeBundle(engine, file);
    },
    async shareLib(name) {
      const { shareLib } = await import("../../jvm/jars.ts");
      return shareLib(engine, name, announce);
    },
  };
}
