// Oozie's filters: `status=RUNNING;status=PREP;user=ann`. Values of one name are alternatives, and all names must match.
import { Refusal } from "../../errors.ts";
import { DAY, HOUR, MINUTE } from "../../oozie/time/zones.ts";
import type { OozieJobKind, Summary } from "./kind.ts";

type Test = (job: Summary) => boolean;

const TESTS = new Map<string, (value: string, kind: OozieJobKind) => Test>([
  ["id", (value) => (job) => job.id === value],
  ["name", (value) => (job) => job.name === value],
  ["user", (value) => (job) => job.user === value],
  ["group", (value) => (job) => job.acl === value],
  ["frequency", (value) => (job) => job.frequency === value],
  ["unit", (value) => (job) => job.unit === value.toUpperCase().replace(/S$/, "")],
  ["text", (value) => (job) => job.id === value || job.name.includes(value) || job.user.includes(value)],
  ["status", hasStatus],
  ["startcreatedtime", (value) => createdWithin(timeOf(value), Infinity)],
  ["endcreatedtime", (value) => createdWithin(-Infinity, timeOf(value))],
]);

const UNIT_MILLISECONDS: Record<string, number> = { m: MINUTE, h: HOUR, d: DAY };

export const lastModified = ({ created, started, ended }: Summary): number => ended ?? started ?? created;

/** The values given for each name, which is put in lower case. */
export function parseFilter(filter: string): Map<string, string[]> {
  const terms = new Map<string, string[]>();
  for (const term of filter.split(";").filter((each) => each.trim())) {
    const [, name, value] = /^\s*(\w+)=(.+)$/s.exec(term) ?? [];
    if (!name || !value) throw new Refusal(`"${term}" is no filter. Write name=value, with ; between them.`, "E0420");
    terms.set(name.toLowerCase(), [...(terms.get(name.toLowerCase()) ?? []), value]);
  }
  return terms;
}

export function filtered(jobs: readonly Summary[], filter: string, kind: OozieJobKind): Summary[] {
  const terms = parseFilter(filter);
  const [order = "createdTime"] = terms.get("sortby") ?? [];
  terms.delete("sortby");
  const conditions = [...terms].map(([name, values]) => {
    const test = TESTS.get(name);
    if (test) return values.map((value) => test(value, kind));
    throw new Refusal(`Jobs cannot be filtered by "${name}". Use ${[...TESTS.keys()].join(", ")} or sortby.`, "E0420");
  });
  const found = jobs.filter((job) => conditions.every((alternatives) => alternatives.some((test) => test(job))));

  if (order.toLowerCase() === "createdtime") return found;
  if (order.toLowerCase() === "lastmodifiedtime") return found.sort((a, b) => lastModified(b) - lastModified(a));
  throw new Refusal(`sortby is "${order}". Give createdTime or lastModifiedTime.`, "E0420");
}

function hasStatus(value: string, { statuses }: OozieJobKind): Test {
  if (!statuses.includes(value)) throw new Refusal(`"${value}" is no status. Use ${statuses.join(", ")}.`, "E0420");
  return ({ status }) => status === value;
}

function createdWithin(start: number, end: number): Test {
  return ({ created }) => start <= created && created <= end;
}

/** Reads `2026-01-31T08:00Z`, or a time ago: `-2d`, `-3h`, `-10m`. */
export function timeOf(text: string): number {
  const [, count, unit = ""] = /^-(\d+)([dhm])$/.exec(text) ?? [];
  const isDate = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?Z$/.test(text);
  const time = isDate ? Date.parse(text) : Date.now() - Number(count) * Number(UNIT_MILLISECONDS[unit]);
  if (Number.isNaN(time))
    throw new Refusal(`"${text}" is no time. Write 2026-01-31T08:00Z, -2d, -3h or -10m.`, "E0420");
  return time;
}
