// The step between stages. It trusts only manifests: never a listing, nor the state machine's word that a task ran.

import { concurrently, range } from "../concurrently.ts";
import { UserError } from "../errors.ts";
import { isS3 } from "../store/paths.ts";
import { getRecord, putRecord, requireRecord } from "../store/records.ts";
import type { Staged, Store } from "../store/store.ts";
import { piecesOf } from "./attempts.ts";
import { abortJob, commitJob, endedJob } from "./commit.ts";
import type { JobContext } from "./context.ts";
import { JOB_COUNTERS } from "./counters.ts";
import type { Counters, JobRef, Next } from "./job.ts";
import { replanJob } from "./plan.ts";
import { BOOKKEEPING, transitionsOf } from "./sizing.ts";
import { type Draft, mapStage, mergeStage, openStage, reduceStage, singleTask, tasksOf } from "./stages.ts";
import {
  Decision,
  isLastPiece,
  type Manifest,
  Plan,
  pathOf,
  Stage,
  StagedFiles,
  type Timeline,
  type Totals,
} from "./state.ts";
import { addTotals, NO_USAGE, sum } from "./totals.ts";

const MANIFESTS_AT_ONCE = 48;

/** A key is worth a remark when it has this many records, and more than this share of them. */
const HOT_KEY = { records: 10_000, share: 0.1 };

/** Checks that every task of a stage is done, and then opens the next stage or commits. */
export async function advanceJob(context: JobContext, job: JobRef, number: number): Promise<Next> {
  const { store } = context;
  const next = await advance(context, job, number);
  // The job may have ended before this step, or during it.
  const result = next.do === "finish" ? next.result : await endedJob(store, job);
  return result ? { do: "finish", result } : next;
}

async function advance(context: JobContext, job: JobRef, number: number): Promise<Next> {
  const { store } = context;
  const [plan, stage] = await Promise.all([
    requireRecord(store, pathOf.plan(job), Plan),
    requireRecord(store, pathOf.stage(job, number), Stage),
  ]);
  const tasks = await gather(store, job, number, stage);
  const missing = tasks.findIndex((pieces) => !pieces.some(isLastPiece));
  if (missing >= 0) return giveUp(store, job, `The ${stage.kind} task ${missing} never finished.`);

  const manifests = tasks.flat();
  const read = sum(manifests, (manifest) => manifest.read);
  if (read !== stage.shuffled) {
    throw new UserError(`The ${stage.kind} tasks read ${read} records, but the mappers wrote ${stage.shuffled}.`);
  }
  await putRecord(store, pathOf.timeline(job, number), timelineOf(tasks));
  const before = addTotals([stage.before, ...manifests, summaryOf(job, plan, stage, tasks)]);
  const revised = manifests[0]?.spec;
  const draft = revised ? undefined : stageAfter(plan, stage, manifests);
  if (revised || draft) await putRecord(store, pathOf.files(job, number), { files: filesOf(manifests) });
  if (revised) return replanJob(context, job, revised, before);
  if (draft) {
    const shuffled = sum(manifests, ({ run }) => run?.records ?? 0);
    const boundaries = manifests[0]?.survey?.boundaries;
    return tasksOf(plan, number + 1, await openStage(store, job, number + 1, draft, { before, shuffled, boundaries }));
  }
  const result = await commitJob(
    context,
    job,
    plan,
    [...(await sideFiles(store, job, number)), ...filesOf(manifests)],
    before,
  );
  return result ? { do: "finish", result } : tasksOf(plan, number, { ...stage, count: 0 });
}

function gather(store: Store, job: JobRef, stage: number, { count }: Stage): Promise<Manifest[][]> {
  return concurrently(range(count), MANIFESTS_AT_ONCE, (index) => piecesOf(store, { job, stage, index }));
}

const filesOf = (manifests: Manifest[]) => manifests.flatMap(({ outputs }) => outputs);

/** What the stages before the last staged: mappers may write files of their own beside the reducers'. */
async function sideFiles(store: Store, job: JobRef, last: number): Promise<Staged[]> {
  const stages = range(last).map((stage) => requireRecord(store, pathOf.files(job, stage), StagedFiles));
  return (await Promise.all(stages)).flatMap(({ files }) => files);
}

/** Manifests are also missing once a job has ended, since they are scratch. */
async function giveUp(store: Store, job: JobRef, reason: string): Promise<Next> {
  const decision = await getRecord(store, pathOf.decision(job), Decision);
  const ended = decision?.to === "commit" ? await endedJob(store, job) : undefined;
  return { do: "finish", result: ended ?? (await abortJob(store, job, reason)) };
}

function stageAfter(plan: Plan, { kind }: Stage, manifests: Manifest[]): Draft | undefined {
  if (kind === "survey") return mapStage(plan, manifests[0]?.survey?.inputs ?? []);
  if (kind === "commit") return undefined;
  if (kind === "reduce" || plan.reducers === 0) {
    return plan.shape.ownPlan?.commits ? singleTask({ kind: "commit" }) : undefined;
  }
  const runs = manifests.flatMap(({ run }) => run ?? []);
  return kind === "map" && plan.bandWidth > 1 ? mergeStage(plan, runs) : reduceStage(plan, runs);
}

function summaryOf(job: JobRef, plan: Plan, { kind, count, shuffled }: Stage, tasks: Manifest[][]): Totals {
  const side = kind === "map" ? "MAPS" : "REDUCES";
  const failures = sum(tasks, (pieces) => pieces.at(-1)?.attempt ?? 0);
  const counters: Counters =
    failures > 0 && (kind === "map" || kind === "reduce")
      ? { [JOB_COUNTERS]: { [`NUM_FAILED_${side}`]: failures, [`TOTAL_LAUNCHED_${side}`]: failures } }
      : {};
  // The keys that a program with its own formats shuffles are not the user's.
  const canSpread = plan.reducers > 1 && !plan.shape.ownPlan;
  const notes = tasks
    .flatMap((pieces) => pieces.flatMap(({ largestGroup }) => largestGroup ?? []))
    .filter(({ records }) => canSpread && records >= HOT_KEY.records && records > shuffled * HOT_KEY.share)
    .map(
      ({ key, records }) =>
        `Hot key: ${JSON.stringify(key)} has ${records} of the ${shuffled} shuffled records, and one reducer had to take them all.`,
    );
  // An attempt counts the requests for its data. Those for its orders and its manifest are always the same.
  const calls = isS3(job.scratch) ? tasks.flat().length + failures : 0;
  const { reads, writes } = BOOKKEEPING;
  const usage = { ...NO_USAGE, reads: calls * reads, writes: calls * writes, transitions: transitionsOf(count) };
  return { counters, notes, usage };
}

function timelineOf(tasks: Manifest[][]): Timeline {
  return {
    tasks: tasks.map((pieces) => ({
      started: Math.min(...pieces.map(({ started }) => started)),
      ended: Math.max(...pieces.map(({ started, usage }) => Math.round(started + 1000 * usage.seconds))),
      failures: pieces.at(-1)?.attempt ?? 0,
      pieces: pieces.length,
    })),
  };
}
