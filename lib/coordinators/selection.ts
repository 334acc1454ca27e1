// Which actions an operator means.
import * as v from "valibot";
import { Refusal, UserError } from "../errors.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { type Slot, slotsOf } from "../oozie/time/schedule.ts";
import { parseTime } from "../oozie/time/text.ts";

/** As Oozie's `-action 1,3-5` and `-date 2010-01-01T00:00Z::2010-01-02T00:00Z,2010-02-01T00:00Z`. Both ends count. */
export const Selection = v.union([v.object({ actions: v.string() }), v.object({ dates: v.string() })]);
export type Selection = v.InferOutput<typeof Selection>;

/** Throws a Refusal if `selection` cannot be read. */
export function selector(selection: Selection): (action: Pick<Slot, "number" | "nominal">) => boolean {
  const isByNumber = "actions" in selection;
  const ranges = isByNumber
    ? rangesIn(selection.actions, "-", parseNumber)
    : rangesIn(selection.dates, "::", parseTime);
  return ({ number, nominal }) => {
    const value = isByNumber ? number : nominal;
    return ranges.some(({ first, last }) => first <= value && value <= last);
  };
}

/** The numbers of the selected actions among those before `next`, which have been made. In order. */
export function selectedNumbers({ schedule }: Coordinator, { next }: { next: Slot }, selection: Selection): number[] {
  const isSelected = selector(selection);
  const numbers: number[] = [];
  for (const slot of slotsOf(schedule, next.match)) if (isSelected(slot)) numbers.push(slot.number);
  return numbers;
}

function rangesIn(list: string, separator: string, parse: (text: string) => number) {
  return list.split(",").map((range) => {
    const [first, last = first, ...more] = range.split(separator).map((end) => parsed(end.trim(), parse));
    if (first !== undefined && last !== undefined && first <= last && more.length === 0) return { first, last };
    throw new Refusal(
      `"${range.trim()}" is not a range. Write FIRST${separator}LAST, with the earlier first.`,
      "E0302",
    );
  });
}

function parsed(text: string, parse: (text: string) => number): number {
  try {
    return parse(text);
  } catch (error) {
    throw error instanceof UserError ? new Refusal(`${error.message}`, "E0302") : error;
  }
}

function parseNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new UserError(`"${text}" is not the number of an action.`);
}
