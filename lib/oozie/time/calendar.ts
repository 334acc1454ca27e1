// Arithmetic on times, with the results of Java's GregorianCalendar.
import { UserError } from "../../errors.ts";
import { DAY, HOUR, MINUTE, timeShowing, wallClock, type Zone } from "./zones.ts";

/** About how long each unit is. */
const LENGTHS = { MINUTE, HOUR, DAY, WEEK: 7 * DAY, MONTH: 30.436875 * DAY, YEAR: 365.2425 * DAY };

export type Unit = keyof typeof LENGTHS;

const isUnit = (name: string): name is Unit => Object.hasOwn(LENGTHS, name);

export function unitNamed(name: string): Unit {
  if (isUnit(name)) return name;
  throw new UserError(`"${name}" is not a unit of time. Write one of ${Object.keys(LENGTHS).join(", ")}.`);
}

export const lengthOf = (unit: Unit): number => LENGTHS[unit];

/** Minutes and hours are always as long. Larger units keep the time of day in `zone`. */
export function addTime(time: number, count: number, unit: Unit, zone: Zone): number {
  if (Math.abs(count * LENGTHS[unit]) > 20_000 * LENGTHS.YEAR) {
    throw new UserError(`${count} times one ${unit} is beyond the calendar.`);
  }
  if (count === 0 || unit === "MINUTE" || unit === "HOUR") return time + count * LENGTHS[unit];
  if (unit === "DAY" || unit === "WEEK") return addDays(time, count * LENGTHS[unit], zone);
  return addMonths(time, unit === "YEAR" ? count * 12 : count, zone);
}

function addDays(time: number, length: number, zone: Zone): number {
  const plain = time + length;
  const adjusted = plain + zone.offset(time) - zone.offset(plain);
  const date = new Date(time + zone.offset(time) + length).getUTCDate();
  // Where the clocks skip midnight, keeping the time of day would fall back into the day before.
  return wallClock(adjusted, zone).getUTCDate() === date ? adjusted : plain;
}

function addMonths(time: number, count: number, zone: Zone): number {
  const wall = wallClock(time, zone);
  const date = wall.getUTCDate();
  wall.setUTCMonth(wall.getUTCMonth() + count, 1);
  return timeShowing(wall.setUTCDate(Math.min(date, daysInMonth(wall))), zone);
}

export const daysInMonth = (wall: Date): number =>
  new Date(Date.UTC(wall.getUTCFullYear(), wall.getUTCMonth() + 1, 0)).getUTCDate();

/** The midnight that begins the day, week, month or year of `time`. Weeks begin on Sunday. */
export function startOf(time: number, unit: Unit, zone: Zone): number {
  const wall = wallClock(time, zone);
  if (unit === "WEEK") wall.setUTCDate(wall.getUTCDate() - wall.getUTCDay());
  if (unit === "MONTH") wall.setUTCDate(1);
  if (unit === "YEAR") wall.setUTCMonth(0, 1);
  return timeShowing(wall.setUTCHours(0, 0, 0, 0), zone);
}

/** The midnight that ends the day, week or month which lies `count` after that of `time`. */
export const endOf = (time: number, unit: Unit, zone: Zone, count = 0): number =>
  startOf(addTime(time, count + 1, unit, zone), unit, zone);

export const hoursInDay = (time: number, zone: Zone): number =>
  Math.round((endOf(time, "DAY", zone) - startOf(time, "DAY", zone)) / HOUR);
