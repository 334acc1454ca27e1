// Recurring times: a dataset's instances, and a coordinator's nominal times.
import { addTime, endOf, lengthOf, type Unit } from "./calendar.ts";
import type { Cron } from "./cron.ts";
import { DAY, MINUTE, type Zone } from "./zones.ts";

export interface Period {
  count: number;
  unit: Unit;
  /** Whether the first time is moved to the end of its day, week or month. */
  atEnd?: boolean;
}

/** Times a period apart, with the index 0 for the first. */
export interface Series {
  start: number;
  period: Period;
  zone: Zone;
}

/** Always counted from the first, so that a short month or a skipped hour moves no later time. */
export function timeAt({ start, period, zone }: Series, index: number): number {
  const first = period.atEnd ? endOf(start, period.unit, zone) : start;
  return addTime(first, index * period.count, period.unit, zone);
}

/** The index of the last time that is not after `time`. It is negative before the first. */
export function indexAt(series: Series, time: number): number {
  let index = Math.floor((time - series.start) / (series.period.count * lengthOf(series.period.unit)));
  while (timeAt(series, index) > time) index--;
  while (timeAt(series, index + 1) <= time) index++;
  return index;
}

export type Schedule = Series | { start: number; cron: Cron; zone: Zone };

/** One turn of a schedule. */
export interface Slot {
  /** From 1. */
  number: number;
  nominal: number;
  /** The time before any allowance for daylight saving, which is what Oozie holds against the end time. */
  match: number;
}

/** With no `previous`, the first. Undefined only if a cron expression never matches. */
export function slotAfter(schedule: Schedule, previous?: Slot): Slot | undefined {
  const number = (previous?.number ?? 0) + 1;
  if ("period" in schedule) {
    const nominal = timeAt(schedule, number - 1);
    return { number, nominal, match: nominal };
  }
  const { start, cron, zone } = schedule;
  const since = previous?.match ?? start - MINUTE;
  const match = cron.after(since);
  if (match === undefined) return undefined;

  // A match that comes a day or more after the last keeps the local time that it would have had at the start.
  const shifted = match - since < DAY ? match : match + zone.offset(start) - zone.offset(match);
  const overtakes = shifted > match && shifted >= (cron.after(match) ?? Infinity);
  return { number, nominal: overtakes ? match : shifted, match };
}

export function* slotsOf(schedule: Schedule, end: number): Generator<Slot> {
  for (let slot = slotAfter(schedule); slot && slot.match < end; slot = slotAfter(schedule, slot)) yield slot;
}
