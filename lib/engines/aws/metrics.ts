// Metrics in CloudWatch's embedded format: a line of a function's log, which needs no call and no permission.

import type { RunRef } from "../../asl/protocol.ts";
import type { TaskVerdict } from "../../mapreduce/job.ts";
import type { Home } from "../../workflows/engine.ts";
import { isWorkflowId } from "../../workflows/runs/ids.ts";
import { RunFolder } from "../../workflows/runs/run-folder.ts";
import type { Deployment } from "./deployment.ts";
import { dimensionsOf, METRICS, type MetricName, NAMESPACE } from "./metric-names.ts";

export function emit(deployment: Deployment, values: Partial<Record<MetricName, number>>, facts: object = {}): void {
  const dimensions = dimensionsOf(deployment);
  const metrics = Object.entries(METRICS).flatMap(([Name, Unit]) => (Name in values ? { Name, Unit } : []));
  const directive = { Namespace: NAMESPACE, Dimensions: [Object.keys(dimensions)], Metrics: metrics };
  const line = { _aws: { Timestamp: Date.now(), CloudWatchMetrics: [directive] }, ...facts, ...dimensions, ...values };
  // console.log would put Lambda's prefix before it.
  process.stdout.write(`${JSON.stringify(line)}\n`);
}

export async function measureTask(deployment: Deployment, run: () => Promise<TaskVerdict>): Promise<TaskVerdict> {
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
export async function measureRun(deployment: Deployment, home: Home, ref: RunRef): Promise<void> {
  const folder = new RunFolder(home, ref.id);
  const { id, name, status, node, parent, started, ended } = await folder.record();
  if (!started || !ended || isWorkflowId(parent ?? "") || !(await folder.claimNotification(ref.rerun, "metrics")))
    return;
  const hasFailed = status === "FAILED" || (status === "KILLED" && node !== undefined);
  const counts = { RunsSucceeded: Number(status === "SUCCEEDED"), RunsFailed: Number(hasFailed) };
  emit(deployment, { ...counts, RunSeconds: (ended - started) / 1000 }, { run: id, workflow: name, status });
}
