// What can be said of a stage only once all its tasks are done. A task is the list of its pieces' manifests.

import { JOB_COUNTERS } from "../hadoop/counter-groups.ts";
import { isS3 } from "../store/paths.ts";
import type { Counters, JobRef, StageKind } from "./job.ts";
import { BOOKKEEPING, transitionsOf } from "./plan/sizing.ts";
import type { Manifest, Plan, Stage, Timeline, Totals } from "./state.ts";
import { NO_USAGE, sum } from "./totals.ts";

/** A key is worth a remark when it has this many records, and more than this share of them. */
const HOT_KEY = { records: 10_000, share: 0.1 };

const failuresOf = (pieces: Manifest[]) => pieces.at(-1)?.attempt ?? 0;

export function summaryOf(job: JobRef, plan: Plan, stage: Stage, tasks: Manifest[][]): Totals {
  const failures = sum(tasks, failuresOf);
  // An attempt counts the requests for its data. Those for its orders and its manifest are always the same.
  const calls = isS3(job.scratch) ? tasks.flat().length + failures : 0;
  const { reads, writes } = BOOKKEEPING;
  // The keys that a program with its own formats shuffles are not the user's.
  const canSpread = plan.reducers > 1 && !plan.shape.ownPlan;
  return {
    counters: failureCounters(stage.kind, failures),
    notes: canSpread ? hotKeys(tasks.flat(), stage.shuffled) : [],
    usage: { ...NO_USAGE, reads: calls * reads, writes: calls * writes, transitions: transitionsOf(stage.count) },
  };
}

/** Hadoop counts a failed attempt among those launched too. */
function failureCounters(kind: StageKind, failures: number): Counters {
  if (failures === 0 || (kind !== "map" && kind !== "reduce")) return {};
  const side = kind === "map" ? "MAPS" : "REDUCES";
  return { [JOB_COUNTERS]: { [`NUM_FAILED_${side}`]: failures, [`TOTAL_LAUNCHED_${side}`]: failures } };
}

function hotKeys(manifests: Manifest[], shuffled: number): string[] {
  const least = Math.max(HOT_KEY.records, shuffled * HOT_KEY.share);
  return manifests
    .flatMap(({ largestGroup }) => largestGroup ?? [])
    .filter(({ records }) => records >= least)
    .map(({ key, records }) => {
      const share = `${records} of the ${shuffled} shuffled records`;
      return `Hot key: ${JSON.stringify(key)} has ${share}, and one reducer had to take them all.`;
    });
}

export function timelineOf(tasks: Manifest[][]): Timeline {
  return {
    tasks: tasks.map((pieces) => ({
      started: Math.min(...pieces.map(({ started }) => started)),
      ended: Math.max(...pieces.map(({ started, usage }) => Math.round(started + 1000 * usage.seconds))),
      failures: failuresOf(pieces),
      pieces: pieces.length,
    })),
  };
}
