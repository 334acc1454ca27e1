// --dry-run and --max-cost.

import type { Usage } from "../mapreduce/job.ts";
import type { JobDryRun } from "../mapreduce/plan/begin.ts";
import { checkCost, costOf, dollars } from "../mapreduce/plan/cost.ts";
import { addUsage } from "../mapreduce/totals.ts";
import type { Submission } from "../workflows/application/submission.ts";
import type { Engine } from "../workflows/engine.ts";
import { type ActionDryRun, dryRunWorkflow } from "../workflows/steps/dry-run.ts";
import type { CommandOptions } from "./command-options.ts";
import { describeUsage, usageJson } from "./summary.ts";
import { counted, grouped } from "./words.ts";

const SPLITS_SHOWN = 20;

/** Prints the plan if that was asked for, and refuses one that costs too much with what was used `before`. */
export async function reportDryRun(
  engine: Engine,
  submission: Submission,
  options: CommandOptions,
  before: Usage[] = [],
): Promise<Usage> {
  const actions = await dryRunWorkflow(engine, { ...submission, workers: options.workers });
  const usage = addUsage(actions.flatMap(({ job }) => job?.usage ?? []));
  if (options.dryRun && options.json) {
    console.log(JSON.stringify({ name: submission.name, actions: actions.map(actionJson), usage: usageJson(usage) }));
  } else if (options.dryRun) {
    const total = actions.length > 1 ? [`In all, modelled: ${describeUsage(usage)}`] : [];
    console.log([...actions.flatMap(describeAction), ...total].join("\n"));
  }
  checkCost(addUsage([...before, usage]), options.maxCost);
  return usage;
}

const splitsOf = ({ maps }: JobDryRun) =>
  maps.flatMap(({ splits }) => splits.map(({ path, start, end }) => ({ path, start, length: end - start })));

function actionJson({ job, ...action }: ActionDryRun) {
  if (!job) return action;
  const { bytes, mapTasks, reducers, hasMergeStage, seconds, usage } = job;
  return {
    ...action,
    bytes,
    splits: splitsOf(job),
    mapTasks,
    reducers,
    hasMergeStage,
    seconds,
    usage: usageJson(usage),
  };
}

function describeAction({ name, type, job, unknown }: ActionDryRun): string[] {
  if (!job)
    return [
      `${name}: ${unknown ? `cannot be planned until the run comes to it. ${unknown}` : `${type}, not estimated`}`,
    ];
  const splits = splitsOf(job);
  const stages = [
    counted(job.mapTasks, "map task"),
    ...(job.hasMergeStage ? ["a merge stage"] : []),
    counted(job.reducers, "reducer"),
  ];
  const { lambda, requests, transitions } = costOf(job.usage);
  const details = [
    ...splits.slice(0, SPLITS_SHOWN).map(({ path, start, length }) => `${path}:${start}+${length}`),
    ...(splits.length > SPLITS_SHOWN
      ? [`and ${grouped(splits.length - SPLITS_SHOWN)} more; --json lists them all`]
      : []),
    `Modelled on Lambda, in about ${Math.ceil(job.seconds)} s: ${describeUsage(job.usage)}`,
    `Lambda ${dollars(lambda)}, S3 requests ${dollars(requests)}, Step Functions ${dollars(transitions)}`,
    ...job.notes,
  ];
  return [
    `${name}: ${counted(job.bytes, "byte")} in ${counted(splits.length, "split")}; ${stages.join(", ")}`,
    ...details.map((line) => `  ${line}`),
  ];
}
