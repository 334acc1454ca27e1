// Times as Oozie writes them: 2010-01-31T23:59Z.
import { UserError } from "../../errors.ts";
import { DAY } from "./zones.ts";

export const formatTime = (time: number): string => `${new Date(time).toISOString().slice(0, -":00.000Z".length)}Z`;

/** As Oozie's specification allows, 24:00 is the end of a day. */
export function parseTime(text: string): number {
  const fields = /^(\d{4})-(\d\d?)-(\d\d?)T(\d\d?):(\d\d?)Z$/.exec(text.trim()) ?? [];
  const [year, month, day, hour, minute] = fields.slice(1).map((field) => field.padStart(2, "0"));
  const isEndOfDay = hour === "24" && minute === "00";
  const padded = `${year}-${month}-${day}T${isEndOfDay ? "00" : hour}:${minute}Z`;
  const time = Date.parse(padded);
  if (!Number.isNaN(time) && formatTime(time) === padded) return isEndOfDay ? time + DAY : time;
  throw new UserError(`"${text}" is not a time. Write it in UTC, such as 2010-01-31T23:59Z.`);
}
