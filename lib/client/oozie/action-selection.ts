import type { CoordinatorInfo } from "../../coordinators/info.ts";
import { Action } from "../../coordinators/records.ts";
import { type Selection, selectedNumbers } from "../../coordinators/selection.ts";
import { Refusal } from "../../errors.ts";
import { parseTime } from "../../oozie/time/text.ts";
import type { Call } from "./call.ts";
import { chosen } from "./parameters.ts";

/** The actions that the parameters `type` and `scope` name, if they name any. */
export function selectionOf(call: Call): Selection | undefined {
  const scope = call.query.get("scope");
  return scope ? chosen<Selection>(call, "type", { action: { actions: scope }, date: { dates: scope } }) : undefined;
}

export function numbersOf({ coordinator, state }: CoordinatorInfo, selection: Selection): number[] {
  return selectedNumbers(coordinator, state, selection);
}

/** The actions that the parameter `action-list` or `date` names, if either does. */
export function listedActions({ query }: Call): Selection | undefined {
  const [actions, dates] = [query.get("action-list"), query.get("date")];
  if (actions && dates) throw new Refusal("Give only one of action-list and date.", "E0303");
  return actions ? { actions } : dates ? { dates } : undefined;
}

/** The signs that a difference may have, for each comparison. */
const SIGNS: Record<string, number[]> = { "=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

/** Reads `status=KILLED;status=FAILED;nominaltime>=2026-01-01T00:00Z`. Statuses after `=` are alternatives. */
export function actionFilter(filter: string): (action: Action) => boolean {
  const statuses: string[] = [];
  const conditions: ((action: Action) => boolean)[] = [];
  for (const term of filter.split(";").filter(Boolean)) {
    const [, name, comparison = "", value = ""] = /^(\w+)(!=|[<>]=?|=)(.+)$/.exec(term.trim()) ?? [];
    const isStatus = name === "status" && Action.entries.status.options.some((status) => status === value);
    if (isStatus && comparison === "=") statuses.push(value);
    else if (isStatus && comparison === "!=") conditions.push(({ status }) => status !== value);
    else if (name?.toLowerCase() === "nominaltime") {
      const time = parseTime(value);
      conditions.push(({ nominal }) => SIGNS[comparison]?.includes(Math.sign(nominal - time)) ?? false);
    } else
      throw new Refusal(`"${term}" is no filter for actions. Write status=WAITING, or nominaltime>=TIME.`, "E0421");
  }
  return (action) =>
    (statuses.length === 0 || statuses.includes(action.status)) && conditions.every((is) => is(action));
}
