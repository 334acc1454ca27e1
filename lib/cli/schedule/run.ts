// Works through a coordinator or a bundle while the user watches.
import { type ScheduleSubmission, submitSchedule, tickToEnd } from "../../client/schedules.ts";
import {
  type BundleInfo,
  bundleInfo,
  type CoordinatorInfo,
  coordinatorInfo,
  coordinatorsOf,
  readActions,
} from "../../coordinators/info.ts";
import { type Action, actionIdOf } from "../../coordinators/records.ts";
import { actionSubject, judgeSla } from "../../coordinators/sla.ts";
import { withEndedTallied } from "../../coordinators/status.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { Engine } from "../../workflows/engine.ts";
import type { CommandOptions } from "../command-options.ts";
import { whileInterruptible } from "../interrupts.ts";
import { grouped } from "../words.ts";
import { printDryRun } from "./dry-run.ts";
import { Narrator } from "./narrator.ts";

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

/** A bundle's actions are its coordinators, each with actions of its own. */
async function resultJson(engine: Engine, info: CoordinatorInfo | BundleInfo): Promise<object> {
  const { id, name, status } = info;
  if ("coordinators" in info) {
    const members = info.coordinators.map(async (each) => ({
      type: "coordinator",
      ...(await resultJson(engine, each)),
    }));
    return { id, name, status, actions: await Promise.all(members) };
  }
  return { id, name, status, actions: (await readActions(engine, info)).map((action) => actionJson(info, action)) };
}

function actionJson(info: CoordinatorInfo, action: Action) {
  const subject = actionSubject(info, action);
  const sla = subject && judgeSla(subject, Date.now());
  return {
    name: actionIdOf(info.id, action),
    type: "workflow",
    number: action.number,
    nominalTime: formatTime(action.nominal),
    status: action.status,
    externalId: action.run,
    errorMessage: action.message,
    missing: action.missing,
    sla: sla && { status: sla.slaStatus, events: sla.events },
  };
}

function describeEnding(info: CoordinatorInfo | BundleInfo): string {
  const { id, name, status } = info;
  if ("coordinators" in info)
    return [...info.coordinators.map(describeEnding), `${name}: ${status} (${id})`].join("\n");
  const counts = Object.entries(withEndedTallied(info.state).tally).map(
    ([ending, count]) => `${grouped(count)} ${ending}`,
  );
  return `${name}: ${status}, with ${counts.join(", ") || "no actions"} (${id})`;
}
