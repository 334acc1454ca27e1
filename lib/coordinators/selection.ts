// Which actions an operator means.
import { Refusal, UserError } from "../errors.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { slotsOf } from "../oozie/time/schedule.ts";
import { parseTime } from "../oozie/time/text.ts";
import type { State } from "./records.ts";

/** As Oozie's `-action 1,3-5` and `-date 2010-01-01T00:00Z::2010-01-02T00:00Z,2010-02-01T00:00Z`. Both ends count. */
export type Selection = { actions: string } | { dates: string };

/** The numbers of the selected actions among those that have been made, in order. */
export function selectedNumbers({ schedule }: Coordinator, { next }: State, selection: Selection): number[] {
  const isByNumber = "actions" in selection;
  const ranges = isByNumber
    ? rangesIn(selection.actions, "-", parseNumber)
    : rangesIn(selection.dates, "::", parseTime);
  const numbers: number[] = [];
  for (const { number, nominal } of slotsOf(schedule, next.match)) {
    const value = isByNumber ? number : nominal;
    if (ranges.some(({ first, last }) => first <= value && value <= last)) numbers.push(number);
  }
  return numbers;
}

function rangesIn(list: string, separator: string, parse: (text: string) => number) {
  return list.split(",").map((range) => {
    const [first, last = first, ...more] = range.split(separator).map((end) => parsed(end.trim(), parse));
    if (first !== undefined && last !== undefined && first <= last && more.length === 0) return { first, last };
    throw new Refusal(`"${range.trim()}" is not a range. Write FIRST${separator}LAST, with the earlier first. (E0302)`);
  });
}

function parsed(text: string, parse: (text: string) => number): number {
  try {
    return parse(text);
  } catch (error) {
    throw error instanceof UserError ? new Refusal(`${error.message} (E0302)`) : error;
  }
}

function parseNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new UserError(`"${text}" is not the number of an action.`);
}
