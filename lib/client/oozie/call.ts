// One call of Oozie's API. The server makes it for a request, and `windrow job` makes it directly.

import type { Properties } from "../../hadoop/configuration.ts";
import { trimmed } from "../../oozie/properties.ts";
import { MINUTE, wallClock, type Zone, zoneNamed } from "../../oozie/time/zones.ts";
import { configurationMarkup, printXml } from "../../oozie/xml/print.ts";
import type { Service } from "../service.ts";

export interface Call {
  service: Service;
  /** The job, or the action, that it is about. Empty for an operation that names none. */
  id: string;
  query: URLSearchParams;
  body: string;
  /** Who is asking, if they have said. */
  user?: string;
  /** The server's address as the caller knows it, such as `http://localhost:11000`. */
  origin?: string;
}

export interface Reply {
  /** A media type. */
  type: string;
  body: string;
}

/** As in Oozie's replies, a field with no value is null rather than absent. */
export function json(value: unknown): Reply {
  return { type: "application/json", body: JSON.stringify(value, (_name, field) => field ?? null) };
}

export const text = (body: string, type = "text/plain"): Reply => ({ type, body });

export const configurationXml = (properties: Properties): string => printXml(configurationMarkup(trimmed(properties)));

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
