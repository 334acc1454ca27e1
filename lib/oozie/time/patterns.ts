// The patterns of Java's SimpleDateFormat, in US English.
import { UserError } from "../../errors.ts";
import { startOf } from "./calendar.ts";
import type { Zone } from "./zones.ts";
import { DAY, UTC, wallClock } from "./zones.ts";

/** `date` shows the zone's clock in its UTC fields. `width` is how often the letter is repeated. */
type Field = (date: Date, width: number) => string | number;

const named = (date: Date, part: "month" | "weekday", width: number) =>
  date.toLocaleString("en-US", { timeZone: "UTC", [part]: width > 3 ? "long" : "short" });

const year: Field = (date, width) => date.getUTCFullYear() % (width === 2 ? 100 : Infinity);
const month: Field = (date, width) => (width > 2 ? named(date, "month", width) : date.getUTCMonth() + 1);
const dayOfYear = (date: Date) => Math.floor((date.getTime() - startOf(date.getTime(), "YEAR", UTC)) / DAY) + 1;

/** A week belongs to the year of its last day. */
const saturdayOf = (date: Date) => new Date(date.getTime() + (6 - date.getUTCDay()) * DAY);

const FIELDS: Record<string, Field> = {
  G: () => "AD",
  y: year,
  Y: (date, width) => year(saturdayOf(date), width),
  M: month,
  L: month,
  w: (date) => Math.ceil(dayOfYear(saturdayOf(date)) / 7),
  W: (date) => Math.ceil((date.getUTCDate() + 6 - date.getUTCDay()) / 7),
  D: dayOfYear,
  d: (date) => date.getUTCDate(),
  F: (date) => Math.ceil(date.getUTCDate() / 7),
  E: (date, width) => named(date, "weekday", width),
  u: (date) => date.getUTCDay() || 7,
  a: (date) => (date.getUTCHours() < 12 ? "AM" : "PM"),
  H: (date) => date.getUTCHours(),
  k: (date) => date.getUTCHours() || 24,
  K: (date) => date.getUTCHours() % 12,
  h: (date) => date.getUTCHours() % 12 || 12,
  m: (date) => date.getUTCMinutes(),
  s: (date) => date.getUTCSeconds(),
  S: (date) => date.getUTCMilliseconds(),
};

const UTC_FIELDS: Record<string, Field> = {
  z: (_, width) => (width > 3 ? "Coordinated Universal Time" : "UTC"),
  Z: () => "+0000",
  X: () => "Z",
};

function zoneFields({ name }: Zone): Record<string, Field> {
  const [, hours = "", minutes] = /^GMT([+-]\d\d)(\d\d)$/.exec(name) ?? [];
  if (!minutes) return UTC_FIELDS;
  return {
    z: () => `GMT${hours}:${minutes}`,
    Z: () => hours + minutes,
    X: (_, width) => [hours, hours + minutes][width - 1] ?? `${hours}:${minutes}`,
  };
}

/** `zone` is a processing zone. */
export function formatByPattern(time: number, pattern: string, zone = UTC): string {
  const fields = { ...FIELDS, ...zoneFields(zone) };
  return pattern.replace(/''|'((?:[^']|'')+)'|'|([a-zA-Z])\2*/g, (token, quoted?: string, letter = "") => {
    if (token === "''") return "'";
    if (quoted) return quoted.replaceAll("''", "'");
    const value = fields[letter]?.(wallClock(time, zone), token.length);
    if (value !== undefined) return typeof value === "string" ? value : String(value).padStart(token.length, "0");
    const fault = letter ? `the letter ${letter}, which means nothing. Put text in single quotes.` : "an open quote.";
    throw new UserError(`the pattern "${pattern}" has ${fault}`);
  });
}
