// Works through a coordinator or a bundle while the user watches.
import { type ScheduleSubmission, submitSchedule, tickToEnd } from "../../client/schedules.ts";
import { bundleInfo, coordinatorInfo, coordinatorsOf } from "../../coordinators/info.ts";
import type { Engine } from "../../workflows/engine.ts";
import type { CommandOptions } from "../command-options.ts";
import { whileInterruptible } from "../interrupts.ts";
import { printDryRun } from "./dry-run.ts";
import { Narrator } from "./narrator.ts";
import { describeEnding, resultJson } from "./result.ts";

/** Sets the exit status. An interrupt kills it, with the workflows that it has under way. */
export async function runSchedule(engine: Engine, submission: ScheduleSubmission, options: CommandOptions) {
  if (options.dryRun) return printDryRun(engine, submission, options);
  const id = await submitSchedule(engine, submission);
  console.error(`${submission.name}: submitted as ${id}`);
  await whileInterruptible(async (signal) => {
    const narrators = new Map<string, Narrator>();
    for (const each of await coordinatorsOf(engine, id)) {
      narrators.set(each, new Narrator(engine, await coordinatorInfo(engine, each)));
    }
    await tickToEnd(engine, id, signal, (coordinator, state) => narrators.get(coordinator)?.tell(state));
  });

  const info = await (submission.kind === "bundle" ? bundleInfo : coordinatorInfo)(engine, id);
  if (options.json) console.log(JSON.stringify(await resultJson(engine, info)));
  console.error(describeEnding(info));
  process.exitCode = info.status === "SUCCEEDED" ? 0 : 1;
}
