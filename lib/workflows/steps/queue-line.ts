// How the jobs on a stack share a queue, with no process to count their tasks. Each joins the queue's line with the
// number of tasks that its stage runs at once, and may start when they fit under the cap with all those ahead of it.
// Nothing is ever added ahead of a job, so one that fits goes on fitting. A job never removes its entry.
// Later jobs drop it once it has ended.
import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import { concurrently } from "../../concurrently.ts";
import { isAlive } from "../../mapreduce/commit/owner.ts";
import type { Queue } from "../../mapreduce/job.ts";
import { joinPath } from "../../store/paths.ts";
import { VersionedRecord } from "../../store/versioned.ts";
import type { Engine } from "../engine.ts";
import { RunFolder } from "../runs/run-folder.ts";

/** `job` is the folder of an attempt's records. */
const Place = v.object({ run: v.string(), node: v.string(), job: v.string(), stage: v.number(), tasks: v.number() });
type Place = v.InferOutput<typeof Place>;

const READS_AT_ONCE = 16;

/** Joins the line, unless the job is in it, and gives whether its tasks may start. `tasks` must not pass the cap. */
export async function takePlace(engine: Engine, { name, cap }: Queue, place: Place): Promise<boolean> {
  const record = new VersionedRecord(engine.store, joinPath(engine.home, "queues", `${name}.line`), v.array(Place));
  const fits = (line: Place[]) => front(line, cap).some(({ job }) => job === place.job);
  for (;;) {
    const { version = -1, state: before = [] } = (await record.latest()) ?? {};
    let line = joined(before, place);
    // From the head always, which keeps the line short for a read or two. From further back only when room is needed.
    while (line[0] && line[0].job !== place.job && (await hasLeft(engine, line[0]))) line = line.slice(1);
    while (!fits(line)) {
      const gone = await goneAmong(engine, front(line, cap));
      if (gone.length === 0) break;
      line = line.filter((each) => !gone.includes(each));
    }
    if (isDeepStrictEqual(line, before) || (await record.commit(version + 1, line))) return fits(line);
  }
}

/** A job keeps its place for its next stage, unless that needs more room. A repeated step changes nothing. */
function joined(line: Place[], place: Place): Place[] {
  const held = line.find(({ job }) => job === place.job);
  if (held && held.stage >= place.stage) return line;
  if (held && held.tasks >= place.tasks) return line.map((each) => (each === held ? place : each));
  return [...line.filter((each) => each !== held), place];
}

/** Those that may run. The first always may, in case the cap has been lowered since it came. */
function front(line: Place[], cap: number): Place[] {
  let total = 0;
  return line.filter(({ tasks }, index) => {
    total += tasks;
    return index === 0 || total <= cap;
  });
}

/** Step Functions answers few questions a second, so it is asked only whether the first job has been stopped. */
async function goneAmong(engine: Engine, places: Place[]): Promise<Place[]> {
  const verdicts = await concurrently(
    places,
    READS_AT_ONCE,
    async (place) => (await hasLeft(engine, place)) || (place === places[0] && (await isStopped(engine, place))),
  );
  return places.filter((_, index) => verdicts[index]);
}

async function hasLeft(engine: Engine, { run, node, job }: Place): Promise<boolean> {
  const record = await new RunFolder(engine, run).node(node);
  return record?.status !== "RUNNING" || record.job.records !== job;
}

async function isStopped(engine: Engine, { run }: Place): Promise<boolean> {
  const owner = (await new RunFolder(engine, run).findRecord())?.owner;
  return !owner || !(await isAlive(owner, engine));
}
