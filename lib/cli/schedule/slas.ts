// The SLAs of a run that the user is watching.

import { announceWorkflow } from "../../coordinators/alerts.ts";
import { type SlaSummary, slaSummaries } from "../../coordinators/sla.ts";
import type { Engine } from "../../workflows/engine.ts";
import { splitId } from "../../workflows/runs/ids.ts";

export const watcherOf = (engine: Engine, id: string) => () => announceWorkflow(engine, id);

export const describeSla = ({ slaStatus, events }: SlaSummary): string =>
  `SLA ${slaStatus}${events.length > 0 ? ` (${events.join(", ")})` : ""}`;

export async function reportSlas(engine: Engine, id: string): Promise<void> {
  for (const summary of await slaSummaries(engine, id)) {
    console.error(`${splitId(summary.id).action ?? summary.appName}: ${describeSla(summary)}`);
  }
}
