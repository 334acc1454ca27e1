// What AWS charges for a job's usage: first-tier list prices in us-east-1, on arm64.
import type { Usage } from "./job.ts";

export interface Cost {
  /** Dollars for Lambda's time and calls, for S3 requests, and for Step Functions. */
  lambda: number;
  requests: number;
  transitions: number;
  total: number;
}

export function costOf(usage: Usage): Cost {
  const lambda = usage.gigabyteSeconds * 0.0000133334 + usage.tasks * 0.0000002;
  const requests = usage.reads * 0.0000004 + usage.writes * 0.000005;
  const transitions = usage.transitions * 0.000025;
  return { lambda, requests, transitions, total: lambda + requests + transitions };
}
