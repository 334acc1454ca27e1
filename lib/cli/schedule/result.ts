// What a command says of a coordinator or a bundle that has ended, to people and to scripts.
import { type BundleInfo, type CoordinatorInfo, readActions } from "../../coordinators/info.ts";
import { type Action, actionIdOf } from "../../coordinators/records.ts";
import { actionSubject, judgeSla } from "../../coordinators/sla.ts";
import { withEndedTallied } from "../../coordinators/status.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { Engine } from "../../workflows/engine.ts";
import { grouped } from "../words.ts";

/** A bundle's actions are its coordinators, each with actions of its own. */
export async function resultJson(engine: Engine, info: CoordinatorInfo | BundleInfo): Promise<object> {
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

export function describeEnding(info: CoordinatorInfo | BundleInfo): string {
  const { id, name, status } = info;
  if ("coordinators" in info)
    return [...info.coordinators.map(describeEnding), `${name}: ${status} (${id})`].join("\n");
  const counts = Object.entries(withEndedTallied(info.state).tally).map(
    ([ending, count]) => `${grouped(count)} ${ending}`,
  );
  return `${name}: ${status}, with ${counts.join(", ") || "no actions"} (${id})`;
}
