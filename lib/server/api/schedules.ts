// What coordinators and bundles have in common, as kinds of job.
import { concurrently } from "../../concurrently.ts";
import { change, parseChange } from "../../coordinators/change.ts";
import { kill, resume, start, suspend } from "../../coordinators/control.ts";
import { REQUESTS_AT_ONCE } from "../../coordinators/folder.ts";
import { coordinatorsOf, listIds } from "../../coordinators/info.ts";
import { previewActions } from "../../coordinators/preview.ts";
import type { CoordinatorSubmission } from "../../coordinators/records.ts";
import type { RerunOptions } from "../../coordinators/rerun.ts";
import { isFinished } from "../../coordinators/status.ts";
import { tick } from "../../coordinators/tick.ts";
import { UserError } from "../../errors.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { Engine } from "../../runs/engine.ts";
import type { Call } from "../route.ts";
import type { Site } from "../site.ts";
import type { JobKind } from "./kind.ts";
import { isSet, propertiesIn } from "./parameters.ts";

export const SCHEDULE_STATUSES = [
  ...["PREP", "PREPSUSPENDED", "PREPPAUSED"],
  ...["RUNNING", "SUSPENDED", "PAUSED"].flatMap((activity) => [activity, `${activity}WITHERROR`]),
  ...["SUCCEEDED", "DONEWITHERROR", "FAILED", "KILLED", "IGNORED"],
];

const MAX_PREVIEWED = 100;

/** An operation after which there may be more to do. */
export function thenLaunch(operation: (call: Call, id: string) => Promise<unknown>): JobKind["operations"][string] {
  return async (call, id) => {
    const result = await operation(call, id);
    await call.site.launch(id);
    return result;
  };
}

export const SCHEDULE_OPERATIONS = {
  start: thenLaunch(({ site }, id) => start(site.engine, id)),
  suspend: ({ site }, id) => suspend(site.engine, id),
  resume: thenLaunch(({ site }, id) => resume(site.engine, id)),
  kill: ({ site }, id) => kill(site.engine, id),
  change: thenLaunch(({ site, query }, id) => change(site.engine, id, parseChange(query.get("value") ?? ""))),
} satisfies JobKind["operations"];

export function rerunOptionsOf(call: Call): RerunOptions {
  const { "user.name": _caller, ...given } = propertiesIn(call);
  const properties = Object.keys(given).length > 0 ? given : undefined;
  const [refresh, noCleanup, failed] = ["refresh", "nocleanup", "failed"].map((name) => isSet(call, name));
  return { refresh, noCleanup, failed, properties };
}

export async function tendSchedule(engine: Engine, id: string): Promise<boolean> {
  const states = await concurrently(await coordinatorsOf(engine, id), 1, (each) => tick(engine, each));
  return !states.every(isFinished);
}

/** Newest first. One that is half submitted, half purged or damaged is left out. */
export async function listSchedules<Job>(site: Site, letter: "C" | "B", find: (id: string) => Promise<Job>) {
  const jobs = await concurrently((await listIds(site.engine, letter)).reverse(), REQUESTS_AT_ONCE, (id) =>
    find(id).catch((error) => {
      if (!(error instanceof UserError)) throw error;
      return undefined;
    }),
  );
  return jobs.filter((job) => job !== undefined);
}

/** The definition, then the first nominal times. Oozie's client cuts the text at each "action for new instance". */
export async function previewText(engine: Engine, submission: CoordinatorSubmission): Promise<string> {
  const parts = [submission.xml];
  for await (const { number, nominal, status, inputs, outputs } of previewActions(engine, submission)) {
    if (number > MAX_PREVIEWED) return `${parts.join("\n")}\nOnly the first ${MAX_PREVIEWED} actions are shown.`;
    const events = [inputs, outputs].flatMap(Object.entries).map(([name, uris]) => `  ${name}: ${uris.join(",")}`);
    parts.push("action for new instance", `${formatTime(nominal)}: ${status}`, ...events);
  }
  return parts.join("\n");
}
