import * as v from "valibot";
import type { RunRef } from "../../asl/protocol.ts";
import type { TaskRef, TaskVerdict } from "../../mapreduce/job.ts";
import type { Functions, Home } from "../../workflows/engine.ts";
import { deliver } from "../../workflows/notifications/deliver.ts";
import { isWorkflowId } from "../../workflows/runs/ids.ts";
import { RunFolder } from "../../workflows/runs/run-folder.ts";
import { handleStep, handleTask, isTaskEvent } from "../../workflows/steps/handlers.ts";
import { TaskPool } from "../workers/pool.ts";
import type { Deployment } from "./deployment.ts";
import { AwsEngine } from "./engine.ts";
import { dimensionsOf, METRICS, type MetricName, NAMESPACE } from "./metric-names.ts";
import { NotificationEvent } from "./outbox.ts";
import type { Handler } from "./runtime-api.ts";

const KINDS: (keyof Functions)[] = ["step", "node", "python", "java"];

/** Handles a state machine's calls to the function `name`. Its thread, and a JVM, stay warm from one to the next. */
export function machineHandler(deployment: Deployment, name: string | undefined): Handler {
  const engine = new AwsEngine(deployment);
  const kind = KINDS.find((each) => engine.functions[each] === name);
  if (!kind) throw new Error(`${name} is not one of its stack's functions.`);
  let pool: TaskPool | undefined;

  function runTask(task: TaskRef, deadline: number) {
    pool ??= new TaskPool(engine.store, engine.fleet);
    return pool.run(task, { deadline });
  }

  function countFailure(error: unknown): never {
    emit(deployment, { NoticesFailed: 1 });
    throw error;
  }

  return async (event, invocation) => {
    const deadline = Date.now() + invocation.getRemainingTimeInMillis();
    if (isTaskEvent(event)) return handleTask(event, (task) => measureTask(deployment, () => runTask(task, deadline)));
    if (v.is(NotificationEvent, event)) return deliver(event.notice).catch(countFailure);

    const result = await handleStep(engine, event, { function: kind, deadline });
    if (result.next.do === "succeed" || result.next.do === "fail") await measureRun(deployment, engine, result.run);
    return result;
  };
}

function emit(deployment: Deployment, values: Partial<Record<MetricName, number>>, facts: object = {}): void {
  const dimensions = dimensionsOf(deployment);
  const metrics = Object.entries(METRICS).flatMap(([Name, Unit]) => (Name in values ? { Name, Unit } : []));
  const directive = { Namespace: NAMESPACE, Dimensions: [Object.keys(dimensions)], Metrics: metrics };
  const line = { _aws: { Timestamp: Date.now(), CloudWatchMetrics: [directive] }, ...facts, ...dimensions, ...values };
  // console.log would put Lambda's prefix before it.
  process.stdout.write(`${JSON.stringify(line)}\n`);
}

async function measureTask(deployment: Deployment, run: () => Promise<TaskVerdict>): Promise<TaskVerdict> {
  const started = Date.now();
  let verdict: TaskVerdict | undefined;
  try {
    verdict = await run();
    return verdict;
  } finally {
    const counts = { TasksDone: Number(verdict === "done"), TasksRetried: Number(verdict === "again") };
    emit(deployment, { ...counts, TaskSeconds: (Date.now() - started) / 1000 });
  }
}

/** A run that a workflow started is part of that workflow, and one that an operator killed has not failed. */
async function measureRun(deployment: Deployment, home: Home, ref: RunRef): Promise<void> {
  const folder = new RunFolder(home, ref.id);
  const { id, name, status, node, parent, started, ended } = await folder.record();
  if (!started || !ended || isWorkflowId(parent ?? "") || !(await folder.claimNotification(ref.rerun, "metrics")))
    return;
  const hasFailed = status === "FAILED" || (status === "KILLED" && node !== undefined);
  const counts = { RunsSucceeded: Number(status === "SUCCEEDED"), RunsFailed: Number(hasFailed) };
  emit(deployment, { ...counts, RunSeconds: (ended - started) / 1000 }, { run: id, workflow: name, status });
}
