// The EL that names a dataset's instances. `latest` and `future` depend on the store, so they only say what to look for.
import type { ElFunction } from "../el/language.ts";
import { ElError, toText } from "../el/values.ts";
import { addTime, daysInMonth, endOf, hoursInDay, type Unit, unitNamed } from "../time/calendar.ts";
import { indexAt, type Series, timeAt } from "../time/schedule.ts";
import { formatTime } from "../time/text.ts";
import { MINUTE, wallClock, type Zone } from "../time/zones.ts";
import { DATE_FUNCTIONS, type JobFacts, languageWith, toInteger, toStamp, toTime } from "./languages.ts";

const MAX_INSTANCES = 100_000;

export const INSTANCE_SEPARATOR = "#";

/**
 * Of the instances that exist, those ranked `first` to `last`. `latest` counts back from 0 at the action's creation;
 * `future` counts on from 0 at its nominal time, and looks at most `reach` instances ahead.
 */
export type Search = { first: number; last: number } & ({ kind: "latest" } | { kind: "future"; reach: number });

/** What an instance means as one end of a range: its index if it is the first, and if it is the last. */
type Bound = Search | { kind: "current" | "offset" | "absolute"; first: number; last: number };

export interface InstanceFacts extends JobFacts {
  dataset: Series;
  /** The coordinator's. */
  zone: Zone;
  nominal: number;
  /** Left by the last function that named an instance. Absent if the nominal time is before the dataset's first. */
  bound?: Bound;
}

export const isSearch = (bound?: Bound): bound is Search => bound?.kind === "latest" || bound?.kind === "future";

/** Newest first, and none from before the dataset's first. */
export function timesBetween(dataset: Series, first: number, last: number): number[] {
  const length = Math.max(0, last - Math.max(first, 0) + 1);
  if (length > MAX_INSTANCES) throw new ElError(`that is ${length} instances, and the limit is ${MAX_INSTANCES}.`);
  return Array.from({ length }, (_, back) => timeAt(dataset, last - back));
}

const listed = (facts: JobFacts, times: number[]) => times.map((time) => toStamp(facts, time)).join(INSTANCE_SEPARATOR);

function current(facts: InstanceFacts, first: number, last: number): string {
  const index = indexAt(facts.dataset, facts.nominal);
  if (index < 0) return "";
  facts.bound = { kind: "current", first: index + first, last: index + last };
  return listed(facts, timesBetween(facts.dataset, index + first, index + last));
}

/** A time between two instances means the earlier, but the later at the start of a range. */
function offset(facts: InstanceFacts, count: number, unit: Unit): string {
  const { dataset, nominal } = facts;
  const index = indexAt(dataset, nominal);
  if (index < 0) return "";
  const time = addTime(timeAt(dataset, index), count, unit, dataset.zone);
  const last = indexAt(dataset, time);
  facts.bound = { kind: "offset", first: timeAt(dataset, last) === time ? last : last + 1, last };
  return listed(facts, timesBetween(dataset, last, last));
}

function absolute(facts: InstanceFacts, time: number): string {
  const index = indexOfInstance(facts.dataset, time);
  facts.bound = { kind: "absolute", first: index, last: index };
  return toStamp(facts, time);
}

function absoluteRange(facts: InstanceFacts, time: number, end: number): string {
  const { dataset, nominal } = facts;
  const [first, last] = [indexOfInstance(dataset, time), indexAt(dataset, nominal) + end];
  if (first > last) throw new ElError(`${formatTime(time)} is after the end of the range.`);
  return listed(facts, timesBetween(dataset, first, last));
}

function indexOfInstance(dataset: Series, time: number): number {
  const index = indexAt(dataset, time);
  if (index >= 0 && timeAt(dataset, index) === time) return index;
  const nearest = formatTime(timeAt(dataset, Math.max(index, 0)));
  throw new ElError(`the dataset has no instance at ${formatTime(time)}. It has one at ${nearest}.`);
}

function search(facts: InstanceFacts, bound: Search): string {
  if (bound.kind === "latest" && bound.last > 0) throw new ElError("latest counts back, from 0.");
  if (bound.kind === "future" && bound.first < 0) throw new ElError("future counts on, from 0.");
  if (bound.kind === "future" && (bound.reach < 1 || bound.reach > MAX_INSTANCES)) {
    throw new ElError(`future looks from 1 to ${MAX_INSTANCES} instances ahead, not ${bound.reach}.`);
  }
  if (bound.first > bound.last) throw new ElError("the range ends before it starts.");
  facts.bound = bound;
  return "";
}

const latest: ElFunction<InstanceFacts> = (facts, first, last) =>
  search(facts, { kind: "latest", first: toInteger(first), last: toInteger(last) });

const future: ElFunction<InstanceFacts> = (facts, first, last, reach) =>
  search(facts, { kind: "future", first: toInteger(first), last: toInteger(last), reach: toInteger(reach) });

const atEndOf =
  (unit: Unit): ElFunction<InstanceFacts> =>
  (facts, count) =>
    absolute(facts, endOf(facts.nominal, unit, facts.dataset.zone, toInteger(count)));

/** Measures the time that is so many of the dataset's periods from the nominal time. */
function measuring(measure: (time: number, zone: Zone) => number): ElFunction<InstanceFacts> {
  return ({ dataset, nominal }, periods) => {
    const { period, zone } = dataset;
    if (indexAt(dataset, nominal) < 0) return -1n;
    return BigInt(measure(addTime(nominal, period.count * toInteger(periods), period.unit, zone), zone));
  };
}

export const INSTANCE_LANGUAGE = languageWith<InstanceFacts>({
  ...DATE_FUNCTIONS,
  "coord:current": (facts, index) => current(facts, toInteger(index), toInteger(index)),
  "coord:currentRange": (facts, first, last) => current(facts, toInteger(first), toInteger(last)),
  "coord:offset": (facts, count, unit) => offset(facts, toInteger(count), unitNamed(toText(unit))),
  "coord:absolute": (facts, time) => absolute(facts, toTime(time)),
  "coord:absoluteRange": (facts, time, end) => absoluteRange(facts, toTime(time), toInteger(end)),
  "coord:endOfDays": atEndOf("DAY"),
  "coord:endOfWeeks": atEndOf("WEEK"),
  "coord:endOfMonths": atEndOf("MONTH"),
  "coord:latest": (facts, rank) => latest(facts, rank, rank),
  "coord:latestRange": latest,
  "coord:future": (facts, rank, reach) => future(facts, rank, rank, reach),
  "coord:futureRange": future,
  "coord:hoursInDay": measuring(hoursInDay),
  "coord:daysInMonth": measuring((time, zone) => daysInMonth(wallClock(time, zone))),
  "coord:tzOffset": ({ dataset, zone, nominal }) =>
    BigInt((dataset.zone.offset(nominal) - zone.offset(nominal)) / MINUTE),
});
