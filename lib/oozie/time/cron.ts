// Oozie's cron dialect: Quartz without seconds or years, in which a day may match either of the two day fields.
import { UserError } from "../../errors.ts";
import { daysInMonth } from "./calendar.ts";
import { DAY, MINUTE, timeShowing, UTC } from "./zones.ts";

export interface Cron {
  /** The first match after `time`, if there is any. */
  after(time: number): number | undefined;
}

interface Field {
  name: string;
  min: number;
  max: number;
  words?: string[];
}

type DayTest = (day: Date) => boolean;

const MINUTES = { name: "minute", min: 0, max: 59 };
const HOURS = { name: "hour", min: 0, max: 23 };
const DATES = { name: "day of the month", min: 1, max: 31 };
const MONTHS = { name: "month", min: 1, max: 12, words: "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ") };
const WEEKDAYS = { name: "day of the week", min: 1, max: 7, words: "SUN MON TUE WED THU FRI SAT".split(" ") };

/** The rarest day, such as a fifth Monday in February, comes round within this. */
const LONGEST_WAIT = 41 * 366 * DAY;

/** The fields are read by the clocks of `zone`, whose offset must never change. */
export function parseCron(text: string, zone = UTC): Cron {
  const fields = text.trim().toUpperCase().split(/\s+/);
  if (fields.length !== 5) {
    throw new UserError(`"${text}" is neither a number of minutes nor a cron expression, which has five fields.`);
  }
  const [minute = "", hour = "", date = "", month = "", weekday = ""] = fields;
  const minutes = valuesOf(minute, MINUTES);
  const timesOfDay = valuesOf(hour, HOURS).flatMap((each) => minutes.map((past) => (each * 60 + past) * MINUTE));
  const months = valuesOf(month, MONTHS);
  const isDay = dayTest(date, weekday);

  return {
    after(time) {
      const wall = time + zone.offset(time);
      for (let day = Math.floor(wall / DAY) * DAY; day < wall + LONGEST_WAIT; day += DAY) {
        if (!months.includes(new Date(day).getUTCMonth() + 1) || !isDay(new Date(day))) continue;
        const timeOfDay = timesOfDay.find((each) => day + each > wall);
        if (timeOfDay !== undefined) return timeShowing(day + timeOfDay, zone);
      }
      return undefined;
    },
  };
}

function dayTest(date: string, weekday: string): DayTest {
  if (date === "?" && weekday === "?") throw new UserError('only one of the two day fields may be "?".');
  const isGiven = (field: string) => field !== "*" && field !== "?";
  const tests = [...(isGiven(date) ? [dateTest(date)] : []), ...(isGiven(weekday) ? [weekdayTest(weekday)] : [])];
  return (day) => tests.length === 0 || tests.some((test) => test(day));
}

/** `L` is the last day, `L-3` three days before it, and `W` after a day moves it to the nearest working day. */
function dateTest(text: string): DayTest {
  const [special, before, date, working] = /^(?:L(?:-(\d+))?|(\d+)(?=W))(W)?$/.exec(text) ?? [];
  if (!special) {
    const dates = valuesOf(text, DATES);
    return (day) => dates.includes(day.getUTCDate());
  }
  const fixed = date ? numberOf(date, DATES) : undefined;
  const back = numberOf(before ?? "0", { name: "number of days before the last", min: 0, max: 30 });
  return (day) => {
    const target = fixed ?? daysInMonth(day) - back;
    if (target < 1 || target > daysInMonth(day)) return false;
    return day.getUTCDate() === (working ? nearestWorkingDate(day, target) : target);
  };
}

/** It never leaves the month. */
function nearestWorkingDate(month: Date, date: number): number {
  const weekday = new Date(new Date(month).setUTCDate(date)).getUTCDay();
  if (weekday === 6) return date === 1 ? 3 : date - 1;
  if (weekday === 0) return date === daysInMonth(month) ? date - 2 : date + 1;
  return date;
}

/** `6L` is a month's last Friday, `6#3` its third, and `L` alone is Saturday. */
function weekdayTest(text: string): DayTest {
  const [, name, last, nth] = /^(\d|[A-Z]{3})(?:(L)|#([1-5]))$/.exec(text) ?? [];
  const weekdays = valuesOf(name ?? text.replace(/^L$/, "SAT"), WEEKDAYS);
  return (day) => {
    if (last && day.getUTCDate() + 7 <= daysInMonth(day)) return false;
    if (nth && Math.ceil(day.getUTCDate() / 7) !== Number(nth)) return false;
    return weekdays.includes(day.getUTCDay() + 1);
  };
}

function valuesOf(list: string, field: Field): number[] {
  return [...new Set(list.split(",").flatMap((range) => expand(range, field)))].sort((a, b) => a - b);
}

/** A range may wrap, as 22-2 does. */
function expand(range: string, field: Field): number[] {
  const [whole, from, to, step] = /^(?:\*|(\w+)(?:-(\w+))?|(?=\/))(?:\/(\d+))?$/.exec(range) ?? [];
  if (!whole) throw new UserError(`"${range}" is not a ${field.name}, nor a range of them.`);
  const first = from ? numberOf(from, field) : field.min;
  const openEnd = from && !step ? first : field.max;
  const last = to ? numberOf(to, field) : openEnd;
  const stride = numberOf(step ?? "1", { name: `step for the ${field.name}`, min: 1, max: field.max });
  const size = field.max - field.min + 1;
  const length = Math.floor(((last - first + size) % size) / stride) + 1;
  return Array.from({ length }, (_, index) => field.min + ((first - field.min + index * stride) % size));
}

function numberOf(text: string, { name, min, max, words = [] }: Field): number {
  const value = /^\d+$/.test(text) ? Number(text) : words.indexOf(text) + 1 || Number.NaN;
  if (value >= min && value <= max) return value;
  const names = words.length > 0 ? `, or ${words[0]} to ${words.at(-1)}` : "";
  throw new UserError(`"${text}" is not a ${name}. Write ${min} to ${max}${names}.`);
}
