import { nameOf } from "../store/paths.ts";
import { getRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import type { JobProgress, JobRef } from "./job.ts";
import { pathOf, Stage, Timeline } from "./state.ts";

/** For showing only: the stage under way is judged by a listing. */
export async function jobProgress(store: Store, job: JobRef): Promise<JobProgress> {
  const stages: JobProgress["stages"] = [];
  for (;;) {
    const number = stages.length;
    const [stage, timeline] = await Promise.all([
      getRecord(store, pathOf.stage(job, number), Stage),
      getRecord(store, pathOf.timeline(job, number), Timeline),
    ]);
    if (!stage) return { stages };
    const done = timeline ? stage.count : await countManifests(store, job, number);
    stages.push({ kind: stage.kind, done, count: stage.count });
  }
}

async function countManifests(store: Store, job: JobRef, stage: number): Promise<number> {
  const entries = await store.list(pathOf.manifests(job, stage));
  return entries.filter(({ path }) => /^\d+\.0\.json$/.test(nameOf(path))).length;
}
