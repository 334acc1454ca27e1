// A task's sorted runs in the store: writing its own, and merging others'.
import { range } from "../../concurrently.ts";
import { fanInOf, shuffleCodecOf } from "../settings.ts";
import { copyRecords, mergeSortedRuns } from "../shuffle/merge.ts";
import type { SortedRecords } from "../shuffle/records.ts";
import { SortedRunWriter } from "../shuffle/sorted-run.ts";
import { type Manifest, pathOf, type Segment, type WorkOf } from "../state.ts";
import type { Attempt, AttemptOutput } from "./attempt.ts";
import { Outlet } from "./outlet.ts";

/** The run's index has `count` entries, each for `width` partitions, from partition `first` on. */
export interface Indexing {
  first: number;
  width: number;
  count: number;
}

/** Stores what `fill` adds as one object, or as none if it adds nothing. */
export async function writeSortedRun(
  attempt: Attempt,
  indexing: Indexing,
  fill: (run: SortedRunWriter, drain: () => Promise<void>) => Promise<void>,
): Promise<Manifest["run"]> {
  const { id: name, task } = attempt.spec;
  const outlet = new Outlet(() => attempt.store.write(pathOf.run(task.job, name)), attempt.beat);
  const run = new SortedRunWriter(outlet.push, await shuffleCodecOf(attempt.conf)?.load());
  try {
    await fill(run, () => outlet.drain());
    run.finish();
    if (run.records > 0) await outlet.close();
  } catch (error) {
    await outlet.abort();
    throw error;
  }
  return { name, records: run.records, ends: indexOf(run, indexing) };
}

function indexOf(run: SortedRunWriter, { first, width, count }: Indexing): number[] {
  const ends = new Map([...run.ends].map(([partition, end]) => [Math.floor((partition - first) / width), end]));
  let end = 0;
  return range(count).map((entry) => {
    end = ends.get(entry) ?? end;
    return end;
  });
}

export async function mergeSegments<Result>(
  { store, conf, spec, memory, beat }: Attempt,
  segments: Segment[],
  use: (records: SortedRecords) => Promise<Result>,
): Promise<Result> {
  const sources = segments.map(
    ([name, start, end]) =>
      () =>
        store.read(pathOf.run(spec.task.job, name), { start, end }),
  );
  const codec = await shuffleCodecOf(conf)?.load();
  return mergeSortedRuns(sources, { codec, fanIn: fanInOf(conf), memory: memory / 2, beat }, use);
}

/** Merges one band of some mappers' sorted runs, so that each reducer has fewer ranges to read. */
export async function mergeTask(attempt: Attempt, work: WorkOf<"merge">): Promise<AttemptOutput> {
  const { firstPartition, segments } = work;
  const indexing = { first: firstPartition, width: 1, count: attempt.spec.plan.bandWidth };
  const run = await writeSortedRun(attempt, indexing, (writer, drain) =>
    mergeSegments(attempt, segments, (records) => copyRecords(records, writer, drain)),
  );
  return { run, read: run?.records };
}
