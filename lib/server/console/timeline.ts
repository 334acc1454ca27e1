// When each task of a run's jobs ran, which ones straggled, and which attempts failed.
import { concurrently, range } from "../../concurrently.ts";
import type { JobRef } from "../../mapreduce/job.ts";
import { timelineOf } from "../../mapreduce/stages.ts";
import { Failure, isLastPiece, pathOf, Stage, Timeline } from "../../mapreduce/state.ts";
import { piecesOf } from "../../mapreduce/tasks/run-task.ts";
import { nameOf } from "../../store/paths.ts";
import { getRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import type { Home } from "../../workflows/engine.ts";
import { RunFolder } from "../../workflows/runs/run-folder.ts";
import type { Span, StageView, TaskView } from "./model.ts";

/** Of each stage: the most tasks to show, and the most manifests or failures to read. */
const MAX_TASKS = 300;

const READS_AT_ONCE = 16;
const MAX_MESSAGE_LENGTH = 500;

/** A straggler takes this many times as long as its stage's median, and this much longer. */
const STRAGGLER = { ratio: 2, milliseconds: 500 };

export async function stagesOf(home: Home, id: string): Promise<StageView[]> {
  const stages: StageView[] = [];
  for (const { name, job } of await new RunFolder(home, id).nodes()) {
    for (let number = 0; ; number++) {
      const stage = await getRecord(home.store, pathOf.stage(job, number), Stage);
      if (!stage) break;
      const [spans, failures] = await Promise.all([
        spansOf(home.store, job, number, stage.count),
        failuresOf(home.store, job, number),
      ]);
      stages.push({ node: name, kind: stage.kind, count: stage.count, ...judgeTasks(spans, failures) });
    }
  }
  return stages;
}

/** By task. A stage has no timeline until it is over, so until then its first tasks are asked one by one. */
async function spansOf(store: Store, job: JobRef, stage: number, count: number): Promise<(Span | undefined)[]> {
  const timeline = await getRecord(store, pathOf.timeline(job, stage), Timeline);
  if (timeline) return timeline.tasks;
  return concurrently(range(Math.min(count, MAX_TASKS)), READS_AT_ONCE, async (index) => {
    const pieces = await piecesOf(store, { job, stage, index });
    return pieces.some(isLastPiece) ? timelineOf([pieces]).tasks[0] : undefined;
  });
}

async function failuresOf(store: Store, job: JobRef, stage: number): Promise<Map<number, TaskView["failures"]>> {
  const files = (await store.list(pathOf.failures(job, stage))).filter(({ path }) => path.endsWith(".json"));
  const byTask = new Map<number, TaskView["failures"]>();
  await concurrently(files.slice(0, MAX_TASKS), READS_AT_ONCE, async ({ path }) => {
    const failure = await getRecord(store, path, Failure);
    if (!failure) return;
    const index = Number.parseInt(nameOf(path), 10);
    const shown = { ...failure, message: failure.message.slice(0, MAX_MESSAGE_LENGTH) };
    byTask.set(index, [...(byTask.get(index) ?? []), shown]);
  });
  return byTask;
}

/** Of a large stage it keeps the tasks that failed or straggled, the slowest first, and an even sample of the rest. */
export function judgeTasks(spans: (Span | undefined)[], failures: Map<number, TaskView["failures"]>) {
  const lengthOf = (span?: Span) => (span ? span.ended - span.started : 0);
  const lengths = spans.flatMap((span) => (span ? lengthOf(span) : [])).sort((a, b) => a - b);
  const median = lengths[Math.floor((lengths.length - 1) / 2)] ?? 0;
  const limit = Math.max(median * STRAGGLER.ratio, median + STRAGGLER.milliseconds);

  const all = [...new Set([...spans.keys(), ...failures.keys()])].map((index): TaskView => {
    const span = spans[index];
    return { index, span, failures: failures.get(index) ?? [], isStraggler: lengthOf(span) > limit };
  });
  const notable = all
    .filter((task) => task.isStraggler || task.failures.length > 0)
    .sort((a, b) => lengthOf(b.span) - lengthOf(a.span))
    .slice(0, MAX_TASKS);
  const sample = all.filter(({ index, span }) => span && index % Math.ceil(all.length / MAX_TASKS) === 0);
  const tasks = [...new Set([...notable, ...sample])].sort((a, b) => a.index - b.index);
  return { medianMilliseconds: median, tasks };
}
