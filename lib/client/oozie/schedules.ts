// What coordinators and bundles have in common, as kinds of job.

import { concurrently } from "../../concurrently.ts";
import { change, parseChange } from "../../coordinators/change.ts";
import { kill, resume, start, suspend } from "../../coordinators/control.ts";
import { dryRunActions } from "../../coordinators/dry-run.ts";
import { REQUESTS_AT_ONCE } from "../../coordinators/folder.ts";
import { bundleInfo, coordinatorInfo, coordinatorsOf, listIds } from "../../coordinators/info.ts";
import type { CoordinatorSubmission, SlaRule } from "../../coordinators/records.ts";
import type { RerunOptions } from "../../coordinators/rerun.ts";
import { addSlaRule } from "../../coordinators/sla-change.ts";
import { parseTerms } from "../../coordinators/sla-rules.ts";
import { isEnding, isFinished } from "../../coordinators/status.ts";
import { tick } from "../../coordinators/tick.ts";
import { Refusal, UserError } from "../../errors.ts";
import { commaList } from "../../hadoop/configuration.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { Engine } from "../../workflows/engine.ts";
import { isBundleId } from "../../workflows/runs/ids.ts";
import type { Service } from "../service.ts";
import { listedActions } from "./action-selection.ts";
import type { Call } from "./call.ts";
import type { OozieJobKind } from "./kind.ts";
import { isSet, propertiesIn } from "./parameters.ts";

const MAX_SHOWN = 100;

/** An operation after which there may be more to do. */
export function thenLaunch(
  operation: (call: Call, id: string) => Promise<unknown>,
): OozieJobKind["operations"][string] {
  return async (call, id) => {
    const result = await operation(call, id);
    await call.service.launch(id);
    return result;
  };
}

export const SCHEDULE_OPERATIONS = {
  start: thenLaunch(({ service }, id) => start(service.engine, id)),
  suspend: async ({ service }, id) => suspend(service.engine, await stillGoing(service, id, "suspended")),
  resume: thenLaunch(async ({ service }, id) => resume(service.engine, await stillGoing(service, id, "resumed"))),
  kill: ({ service }, id) => kill(service.engine, id),
  change: thenLaunch(({ service, query }, id) => change(service.engine, id, parseChange(query.get("value") ?? ""))),
  "sla-enable": (call, id) => ruleOnSlas(call, id, { alerts: true }),
  "sla-disable": (call, id) => ruleOnSlas(call, id, { alerts: false }),
  "sla-change": (call, id) => ruleOnSlas(call, id, { terms: parseTerms(call.query.get("value") ?? "") }),
} satisfies OozieJobKind["operations"];

async function stillGoing({ engine }: Service, id: string, verb: string): Promise<string> {
  const { status } = await (isBundleId(id) ? bundleInfo : coordinatorInfo)(engine, id);
  if (isEnding(status)) throw new Refusal(`${id} is ${status}, so it cannot be ${verb}.`, "E1100");
  return id;
}

async function ruleOnSlas(call: Call, id: string, rule: SlaRule): Promise<void> {
  const names = call.query.get("coordinators");
  await addSlaRule(
    call.service.engine,
    id,
    { ...rule, selection: listedActions(call) },
    names ? commaList(names) : undefined,
  );
}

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
export async function listSchedules<Job>(service: Service, letter: "C" | "B", find: (id: string) => Promise<Job>) {
  const jobs = await concurrently((await listIds(service.engine, letter)).reverse(), REQUESTS_AT_ONCE, (id) =>
    find(id).catch((error) => {
      if (!(error instanceof UserError)) throw error;
      return undefined;
    }),
  );
  return jobs.filter((job) => job !== undefined);
}

/** The definition, then the first nominal times. Oozie's client cuts the text at each "action for new instance". */
export async function dryRunText(engine: Engine, submission: CoordinatorSubmission): Promise<string> {
  const parts = [submission.xml];
  for await (const { number, nominal, status, inputs, outputs } of dryRunActions(engine, submission)) {
    if (number > MAX_SHOWN) return `${parts.join("\n")}\nOnly the first ${MAX_SHOWN} actions are shown.`;
    const events = [inputs, outputs].flatMap(Object.entries).map(([name, uris]) => `  ${name}: ${uris.join(",")}`);
    parts.push("action for new instance", `${formatTime(nominal)}: ${status}`, ...events);
  }
  return parts.join("\n");
}
