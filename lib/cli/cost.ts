// What a job costs, in words: modelled before it runs, or counted after.

import type { Usage } from "../mapreduce/job.ts";
import { costOf, dollars } from "../mapreduce/plan/cost.ts";
import { counted } from "./words.ts";

export function describeUsage(usage: Usage): string {
  return [
    counted(usage.tasks, "task"),
    counted(usage.reads + usage.writes, "S3 request"),
    `${usage.gigabyteSeconds.toFixed(usage.gigabyteSeconds < 10 ? 2 : 0)} GB-seconds`,
    `${counted(usage.transitions, "transition")}: ${dollars(costOf(usage).total)} at AWS's prices`,
  ].join(", ");
}

/** For `--json`. */
export const usageJson = (usage: Usage) => ({ ...usage, dollars: costOf(usage).total });
