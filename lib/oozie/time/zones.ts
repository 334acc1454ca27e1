// Time zones by Java's names. Times are milliseconds since 1970.
import { UserError } from "../../errors.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export interface Zone {
  name: string;
  /** How far the zone's clocks are ahead of UTC at `time`. */
  offset(time: number): number;
}

export const UTC: Zone = { name: "UTC", offset: () => 0 };

const known = new Map([["UTC", UTC]]);

export function zoneNamed(name: string): Zone {
  const fixed = offsetIn(name);
  if (fixed !== undefined) return { name, offset: () => fixed };
  const zone = known.get(name) ?? regionNamed(name);
  known.set(name, zone);
  return zone;
}

function regionNamed(name: string): Zone {
  try {
    const clock = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
    return { name, offset: (time) => offsetIn(clock.format(time).replace(/.* /, "")) ?? 0 };
  } catch {
    throw new UserError(`"${name}" is not a time zone. Write one such as UTC, Europe/Paris or GMT+05:30.`);
  }
}

function offsetIn(text: string): number | undefined {
  const [, sign, hours, minutes] = /^GMT([+-])([01]\d|2[0-3]):?([0-5]\d)(:\d\d)?$/.exec(text) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * MINUTE) : undefined;
}

/** What the zone's clocks show at `time`, in the UTC fields of a Date. */
export const wallClock = (time: number, zone: Zone): Date => new Date(time + zone.offset(time));

/** When the zone's clocks show `wall`. As in Java, of a time shown twice it is the later, and a skipped one moves on. */
export function timeShowing(wall: number, zone: Zone): number {
  const later = wall - zone.offset(wall + DAY);
  return later + zone.offset(later) === wall ? later : wall - zone.offset(wall - DAY);
}
