// Gathers what an action is given.

import type { ActionContext, ActionJobContext } from "../../actions/action.ts";
import type { Owner } from "../../mapreduce/job.ts";
import { parseQueues, QUEUES } from "../../mapreduce/queues.ts";
import type { ActionNode } from "../../oozie/workflow.ts";
import { storeCodeBundle } from "../application/code-bundles.ts";
import { serverSettingsOf } from "../application/server-settings.ts";
import { sharedWith } from "../application/share-lib.ts";
import { evaluateElement, type OpenRun } from "../runs/open-run.ts";
import type { NodeRecord } from "../runs/records.ts";
import { applicationFile, classpathOf, configurationOf, filesOf } from "./action-settings.ts";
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
  const body = await evaluateElement(run, node.body);
  const announce = (message: string) => log(`${message}\n`);
  const configuration = once(() => configurationOf(run, body));
  // A job that a driver submits is given all its jars.
  const shared = once(async () =>
    submission.source.kind === "action"
      ? { sets: [], files: [] }
      : sharedWith(engine, body.name, [await configuration(), submission.properties], announce),
  );
  return {
    ...actionJobContext(step),
    body,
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
    configuration,
    files: async () => filesOf(run, body, (await shared()).files),
    classpath: async () => classpathOf(run, body, (await shared()).files),
    sharedSets: async () => (await shared()).sets,
    async shareLib(name) {
      const { shareLib } = await import("../../jvm/jars.ts");
      return shareLib(engine, name, announce);
    },
  };
}

function once<Result>(make: () => Promise<Result>): () => Promise<Result> {
  let made: Promise<Result> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
