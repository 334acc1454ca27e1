import { copyRecords } from "../shuffle/merge.ts";
import type { WorkOf } from "../state.ts";
import type { Attempt, AttemptOutput } from "./attempt.ts";
import { mergeSegments, writeSortedRun } from "./sorted-runs.ts";

/** Merges one band of some mappers' runs, so that each reducer has fewer ranges to read. */
export async function mergeTask(
  attempt: Attempt,
  { firstPartition, segments }: WorkOf<"merge">,
): Promise<AttemptOutput> {
  const indexing = { first: firstPartition, width: 1, count: attempt.spec.plan.bandWidth };
  const run = await writeSortedRun(attempt, indexing, (writer, drain) =>
    mergeSegments(attempt, segments, (records) => copyRecords(records, writer, drain)),
  );
  return { run, read: run?.records };
}
