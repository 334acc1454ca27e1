// Reads what a request says, and refuses what makes no sense.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { own } from "../../oozie/el/language.ts";
import { parseConfiguration, trimmed } from "../../oozie/properties.ts";
import type { Call } from "./call.ts";

/** The entry of `table` that the parameter `name` picks. */
export function chosen<Entry>({ query }: Call, name: string, table: Record<string, Entry>, fallback = ""): Entry {
  const value = query.get(name) || fallback;
  const entry = own(table, value);
  if (entry !== undefined) return entry;
  const given = value ? `${name}=${value} is not supported here` : `The parameter ${name} is missing`;
  throw new Refusal(`${given}. Give one of: ${Object.keys(table).join(", ")}.`, "E0303");
}

export function integer({ query }: Call, name: string): number | undefined {
  const value = query.get(name);
  if (!value) return undefined;
  if (!/^-?\d{1,10}$/.test(value)) throw new Refusal(`${name} is "${value}", which is not a whole number.`, "E0304");
  return Number(value);
}

export const isSet = ({ query }: Call, name: string): boolean => query.get(name)?.toLowerCase() === "true";

export const JOBS_ON_A_PAGE = 50;

export interface Page {
  /** Counted from 1. */
  offset: number;
  len: number;
}

/** Oozie's client sends 0 or -1 for "not given". */
export function pageOf(request: Call, usualLength: number): Page {
  const len = integer(request, "len") ?? 0;
  return { offset: Math.max(1, integer(request, "offset") ?? 1), len: len > 0 ? len : usualLength };
}

export function itemsOn<Item>({ offset, len }: Page, items: readonly Item[]): Item[] {
  return items.slice(offset - 1, offset - 1 + len);
}

export function propertiesIn({ body }: Call): Properties {
  return body.trim() === "" ? {} : trimmed(parseConfiguration(body, "the request's body"));
}
