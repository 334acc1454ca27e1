// Fields that Oozie's JSON has for every kind of job.
import type { Properties } from "../../hadoop/configuration.ts";
import { MINUTE, wallClock, type Zone, zoneNamed } from "../../oozie/time/zones.ts";
import { configurationMarkup, printXml } from "../../oozie/xml/print.ts";
import type { Call } from "./call.ts";

export const configurationXml = (properties: Properties): string => printXml(configurationMarkup(properties));

export const consoleUrl = ({ origin }: Call, id: string): string | undefined =>
  origin && `${origin}/oozie/?job=${encodeURIComponent(id)}`;

/** Writes times as `Thu, 01 Jan 2026 08:00:00 GMT`, in the zone that the parameter `timezone` names. */
export function dateWriter({ query }: Call): (time: number | undefined) => string | undefined {
  const zone = zoneNamed(query.get("timezone") || "UTC");
  return (time) => (time === undefined ? time : wallClock(time, zone).toUTCString() + offsetText(time, zone));
}

/** What follows "GMT": `+05:30`, or nothing. */
export function offsetText(time: number, zone: Zone): string {
  const offset = zone.offset(time);
  if (Math.abs(offset) < MINUTE) return "";
  return (offset < 0 ? "-" : "+") + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}
