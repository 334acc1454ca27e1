// What the functions measure, and the construct graphs.
import type { Deployment } from "./deployment.ts";

export const NAMESPACE = "Windrow";

/** With their units. */
export const METRICS = {
  RunsSucceeded: "Count",
  RunsFailed: "Count",
  RunSeconds: "Seconds",
  TasksDone: "Count",
  TasksRetried: "Count",
  TaskSeconds: "Seconds",
  NoticesFailed: "Count",
} as const;
export type MetricName = keyof typeof METRICS;

/** One dimension only, since each value of one is billed as a metric of its own. */
export const dimensionsOf = ({ functions }: Deployment) => ({ Deployment: functions.step.replace(/-step$/, "") });
