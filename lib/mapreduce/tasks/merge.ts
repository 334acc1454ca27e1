import { copyRecords } from "../shuffle/merge.ts";
import type { WorkOf } from "../state.ts";
import type { Attempt, Made } from "./attempt.ts";
import { mergeSegments, writeRun } from "./sorted-runs.ts";

/** Merges one band of some mappers' runs, so that each reducer has fewer ranges to read. */
export async function mergeTask(attempt: Attempt, { firstPartition, segments }: WorkOf<"merge">): Promise<Made> {
  const indexing = { first: firstPartition, width: 1, count: attempt.order.plan.bandWidth };
  const run = await writeRun(attempt, indexing, (writer, drain) =>
    mergeSegments(attempt, segments, (records) => copyRecords(records, writer, drain)),
  );
  return { run, read: run?.records };
}
