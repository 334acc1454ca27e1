import { type CoordinatorInfo, readActions } from "../../coordinators/info.ts";
import type { Action } from "../../coordinators/records.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { LogEntry } from "../../workflows/runs/log.ts";
import { numbersOf, selectionOf } from "./action-selection.ts";
import type { Call } from "./call.ts";

const LATEST_ACTIONS = 1000;

/** Of the selected actions, or else of the latest. */
export async function coordinatorLog(call: Call, info: CoordinatorInfo): Promise<LogEntry[]> {
  const selection = selectionOf(call) ?? { actions: `${Math.max(0, info.total - LATEST_ACTIONS)}-${info.total}` };
  const actions = await readActions(call.service.engine, info, numbersOf(info, selection));
  return actions.flatMap(actionEntries).sort((a, b) => a.time - b.time);
}

function actionEntries({ number, nominal, status, opened, started, ended, run, missing, message }: Action): LogEntry[] {
  const node = String(number);
  const waiting = missing?.length ? `, waiting for ${missing.join(", ")}` : "";
  const entries: LogEntry[] = [
    { time: opened, level: "INFO", node, text: `Made for ${formatTime(nominal)}${waiting}` },
  ];
  if (started && run) entries.push({ time: started, level: "INFO", node, text: `Started the workflow ${run}` });
  if (ended) {
    const level = status === "SUCCEEDED" ? "INFO" : "WARN";
    entries.push({ time: ended, level, node, text: `Ended as ${status}${message ? `: ${message}` : ""}` });
  }
  return entries;
}
