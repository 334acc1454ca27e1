// Watches an attempt from outside its thread, where no endless loop can keep it from acting.
import { UserError } from "../../errors.ts";
import { Configuration } from "../../hadoop/configuration.ts";
import type { StageKind } from "../../mapreduce/job.ts";
import { TIMEOUT, timeoutOf } from "../../mapreduce/settings.ts";
import type { Heartbeat } from "../../mapreduce/tasks/heartbeat.ts";
import type { AttemptSpec } from "../../mapreduce/tasks/run-task.ts";

/** The share of its time after which a task is asked to store what it has and hand on the rest. */
const HURRY_AT = 0.7;
/** What is kept back for recording a failure. */
const RESERVE = { share: 0.15, most: 10_000 };

const SMALLER_SPLITS =
  "Use smaller splits (mapreduce.input.fileinputformat.split.maxsize, or more mapreduce.job.maps), " +
  "and smaller files where one cannot be split, as with gzip.";
const REMEDIES: Record<StageKind, string> = {
  setup: "Give the job fewer input files.",
  survey: "Give the job fewer input files, or make it quicker to start.",
  map: SMALLER_SPLITS,
  merge: "Use more reducers.",
  reduce: "Use more reducers; if one key has most of the values, fold them with a combiner or split the key.",
  commit: "Give the job's committer fewer files to move.",
};

/** Returns a function that ends the watch. */
export function watch(
  spec: AttemptSpec,
  heartbeat: Heartbeat,
  deadline: number | undefined,
  stop: (reason: Error) => void,
) {
  const timers: NodeJS.Timeout[] = [];
  const timeout = timeoutOf(new Configuration(spec.plan.spec.properties));
  let lastBeat = Date.now();
  const checkProgress = () => {
    if (heartbeat.hasBeaten()) lastBeat = Date.now();
    if (Date.now() - lastBeat > timeout)
      stop(new Error(`It timed out after ${timeout / 1000} s with no progress (${TIMEOUT}).`));
  };
  timers.push(setInterval(checkProgress, Math.min(1000, timeout / 4)));

  if (deadline !== undefined) {
    const time = deadline - Date.now();
    timers.push(setTimeout(() => heartbeat.askToStop(), time * HURRY_AT));
    timers.push(setTimeout(() => stop(outOfTime(spec)), time - Math.min(RESERVE.most, time * RESERVE.share)));
  }
  return () => timers.forEach(clearTimeout);
}

function outOfTime({ plan, work }: AttemptSpec): UserError {
  const unit = work.kind === "reduce" ? "key" : "record";
  const why = plan.shape.divisible ? `it was stuck in one ${unit}` : "its program cannot be stopped halfway";
  return new UserError(
    `It reached the function's time limit, and could not hand on its work: ${why}. ${REMEDIES[work.kind]}`,
  );
}
