// Works through a coordinator or a bundle while the user watches.
import { setTimeout as sleep } from "node:timers/promises";
import { isRemote, rootOf } from "../../client/settings.ts";
import type { Target } from "../../client/target.ts";
import { kill } from "../../coordinators/control.ts";
import { bundleInfo, coordinatorInfo, coordinatorsOf } from "../../coordinators/info.ts";
import { type LoadOptions, loadBundle, loadCoordinator } from "../../coordinators/load.ts";
import { isLaunched, isOver, type State } from "../../coordinators/records.ts";
import { isFinished } from "../../coordinators/status.ts";
import { submitBundle, submitCoordinator } from "../../coordinators/submit.ts";
import { tick } from "../../coordinators/tick.ts";
import { Refusal } from "../../errors.ts";
import { MAX_COST } from "../../mapreduce/settings.ts";
import { formatProblem } from "../../oozie/problems.ts";
import { parentOf } from "../../store/paths.ts";
import { jobSettingsIn } from "../../workflows/application/variables.ts";
import type { Engine } from "../../workflows/engine.ts";
import { watchRun } from "../../workflows/runs/control.ts";
import type { CommandOptions } from "../command-options.ts";
import { whileInterruptible } from "../interrupts.ts";
import { printDryRun } from "./dry-run.ts";
import { Narrator } from "./narrator.ts";
import { describeEnding, resultJson } from "./result.ts";

/** How long to go without a tick. A stack is woken by events, so there these are mostly for the display. */
const PAUSES = { here: 500, remote: 2000 };

/** Sets the exit status. An interrupt kills it, with the workflows that it has under way. */
export async function runSchedule(
  engine: Engine,
  isBundle: boolean,
  target: Target,
  options: CommandOptions,
): Promise<void> {
  const submission = await (isBundle ? loadBundle : loadCoordinator)(
    engine,
    target.path,
    loadOptionsOf(engine, target, options),
  );
  if (options.dryRun) return printDryRun(engine, submission, options);

  const id = await (submission.kind === "bundle"
    ? submitBundle(engine, submission)
    : submitCoordinator(engine, submission));
  console.error(`${submission.name}: submitted as ${id}`);
  await whileInterruptible((signal) => workThrough(engine, id, signal));

  const info = await (isBundle ? bundleInfo : coordinatorInfo)(engine, id);
  if (options.json) console.log(JSON.stringify(await resultJson(engine, info)));
  console.error(describeEnding(info));
  process.exitCode = info.status === "SUCCEEDED" ? 0 : 1;
}

function loadOptionsOf(engine: Engine, { path, properties }: Target, options: CommandOptions): LoadOptions {
  const { input, output, reducers, maxCost, workers, dryRun } = options;
  if (input || output !== undefined) {
    throw new Refusal("A coordinator's datasets say what it reads and writes. Leave out --input and --output.");
  }
  const overrides = {
    ...(reducers !== undefined && { "mapreduce.job.reduces": String(reducers) }),
    ...(maxCost !== undefined && { [MAX_COST]: String(maxCost) }),
  };
  return {
    root: rootOf(engine, options, properties, parentOf(path) ?? path),
    properties,
    runOptions: { workers, overrides, baseline: jobSettingsIn(options.D ?? {}) },
    warn: (problem) => console.error(formatProblem(problem)),
    isLenient: dryRun,
  };
}

async function workThrough(engine: Engine, id: string, signal: AbortSignal): Promise<void> {
  const members = await coordinatorsOf(engine, id);
  const narrators = await Promise.all(
    members.map(async (each) => new Narrator(engine, await coordinatorInfo(engine, each))),
  );
  for (;;) {
    if (signal.aborted) await kill(engine, id);
    const states: State[] = [];
    for (const narrator of narrators) {
      const state = await tick(engine, narrator.id);
      await narrator.tell(state);
      states.push(state);
    }
    if (states.every(isFinished)) return;
    await untilNextTick(engine, states);
  }
}

/** Ends early when a workflow in this process does, since the next can then start. */
async function untilNextTick(engine: Engine, states: State[]): Promise<void> {
  const actions = states.flatMap((state) => state.actions);
  if (actions.some(isOver)) return;
  const runs = actions.filter(isLaunched).flatMap(({ run }) => run ?? []);
  if (isRemote(engine) || runs.length === 0) return sleep(isRemote(engine) ? PAUSES.remote : PAUSES.here);
  await Promise.race(runs.map((run) => watchRun(engine, run, PAUSES.here)));
}
