// Times as Oozie writes them: 2010-01-31T23:59Z, or where its processing time zone is not UTC, 2010-01-31T23:59+0530.
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import type { Zone } from "./zones.ts";
import { DAY, timeShowing, UTC, wallClock, zoneNamed } from "./zones.ts";

const PROCESSING_ZONE = "oozie.processing.timezone";

/** The zone in which a job's times are written, its cron fields are read, and its datasets' folders are named. */
export const processingZone = (properties: Properties): Zone => zoneNamed(properties[PROCESSING_ZONE]?.trim() || "UTC");

const suffixOf = ({ name }: Zone) => (name === "UTC" ? "Z" : name.slice("GMT".length));

/** `zone` is a processing zone. */
export const formatTime = (time: number, zone = UTC): string =>
  wallClock(time, zone).toISOString().slice(0, -":00.000Z".length) + suffixOf(zone);

/** Takes any offset. As Oozie's specification allows, 24:00 is the end of a day. */
export function parseTime(text: string): number {
  const [, ...fields] = /^(\d{4})-(\d\d?)-(\d\d?)T(\d\d?):(\d\d?)(?:Z|([+-]\d{4}))$/.exec(text.trim()) ?? [];
  const [year, month, day, hour, minute, offset] = fields.map((field) => field?.padStart(2, "0"));
  const isEndOfDay = hour === "24" && minute === "00";
  const padded = `${year}-${month}-${day}T${isEndOfDay ? "00" : hour}:${minute}Z`;
  const wall = Date.parse(padded);
  if (Number.isNaN(wall) || formatTime(wall) !== padded) {
    throw new UserError(`"${text}" is not a time. Write it in UTC, such as 2010-01-31T23:59Z.`);
  }
  return timeShowing(isEndOfDay ? wall + DAY : wall, offset ? zoneNamed(`GMT${offset}`) : UTC);
}

/** For a definition. An offset shows that it was written for that processing zone, and would go wrong in another. */
export function parseJobTime(text: string, { properties }: { properties: Properties }): number {
  const [time, offset] = [parseTime(text), /[+-]\d{4}$/.exec(text.trim())?.[0]];
  if (!offset || offset === suffixOf(processingZone(properties))) return time;
  throw new UserError(`"${text}" is not in the processing time zone. Set ${PROCESSING_ZONE}=GMT${offset}.`);
}
