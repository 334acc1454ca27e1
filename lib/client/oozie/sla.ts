// How the SLAs of workflows and of actions stand.

import { concurrently, range } from "../../concurrently.ts";
import { type SlaSummary, slaSummaries } from "../../coordinators/sla.ts";
import { Refusal } from "../../errors.ts";
import { commaList } from "../../hadoop/configuration.ts";
import { MINUTE } from "../../oozie/time/zones.ts";
import { oozieJobIdOf } from "../../workflows/runs/ids.ts";
import type { Service } from "../service.ts";
import { bundles } from "./bundles.ts";
import { type Call, dateWriter, json } from "./call.ts";
import { coordinators } from "./coordinators.ts";
import { parseFilter, timeOf } from "./filter.ts";
import { chosen, itemsOn, pageOf } from "./parameters.ts";

type Test = (value: string) => (summary: SlaSummary) => boolean;

const durationOf = ({ started, ended }: SlaSummary) => (started && ended ? ended - started : undefined);

const TIMES: Record<string, (summary: SlaSummary) => number | undefined> = {
  nominal: ({ sla }) => sla.nominal,
  expectedstart: ({ sla }) => sla.expectedStart,
  expectedend: ({ sla }) => sla.expectedEnd,
  actualstart: ({ started }) => started,
  actualend: ({ ended }) => ended,
};

const TESTS = new Map<string, Test>([
  ["id", (value) => (each) => each.id === value],
  ["parent_id", (value) => (each) => each.parent === value],
  ["app_name", like(({ appName }) => appName)],
  ["app_type", like(({ type }) => type)],
  ["user_name", like(({ user }) => user)],
  ["job_status", like(({ jobStatus }) => jobStatus)],
  ["sla_status", (value) => (each) => commaList(value).includes(each.slaStatus)],
  ["event_status", (value) => (each) => each.events.some((event) => commaList(value).includes(event))],
  ...Object.entries(TIMES).flatMap(([name, read]) => bounds(`${name}_after`, `${name}_before`, read, timeOf)),
  ...bounds("nominal_start", "nominal_end", ({ sla }) => sla.nominal, timeOf),
  ...bounds("expected_duration_min", "expected_duration_max", ({ sla }) => sla.expectedDuration, Number),
  ...bounds("actual_duration_min", "actual_duration_max", durationOf, Number),
]);

function bounds(
  least: string,
  most: string,
  read: (summary: SlaSummary) => number | undefined,
  parse: (text: string) => number,
): [string, Test][] {
  const within =
    (sign: number): Test =>
    (value) => {
      const limit = parse(value);
      if (Number.isNaN(limit)) throw new Refusal(`"${value}" is not a number of milliseconds.`, "E0303");
      return (each) => sign * ((read(each) ?? Number.NaN) - limit) >= 0;
    };
  return [
    [least, within(1)],
    [most, within(-1)],
  ];
}

/** As SQL's LIKE: `%` stands for any text, and `_` for any character. */
function like(read: (summary: SlaSummary) => string): Test {
  return (pattern) => (summary) => {
    const text = read(summary);
    // Each place in the text up to which the pattern so far can match.
    let ends = [0];
    for (const symbol of pattern.split("")) {
      const [first = Infinity] = ends;
      if (symbol === "%") ends = range(text.length + 1).filter((end) => end >= first);
      else
        ends = ends
          .filter((end) => end < text.length && (symbol === "_" || text[end] === symbol))
          .map((end) => end + 1);
    }
    return ends.includes(text.length);
  };
}

export async function listSlas(call: Call) {
  const terms = parseFilter(call.query.get("filter") ?? "");
  if (terms.size === 0) throw new Refusal("Say which SLAs to list, with a filter such as app_name=NAME.", "E0305");
  const jobs = await candidates(call.service, terms);
  terms.delete("bundle");
  const conditions = [...terms].map(([name, values]) => {
    const test = TESTS.get(name);
    if (test) return values.map(test);
    throw new Refusal(`SLAs cannot be filtered by "${name}". Use bundle, ${[...TESTS.keys()].join(", ")}.`, "E0303");
  });

  const all = (await concurrently(jobs, 8, (id) => slaSummaries(call.service.engine, id))).flat();
  const found = all.filter((each) => conditions.every((alternatives) => alternatives.some((test) => test(each))));
  const direction = chosen(call, "order", { asc: 1, desc: -1 }, "asc");
  chosen(call, "sortby", { nominalTimeTS: true }, "nominalTimeTS");
  found.sort((a, b) => direction * (a.sla.nominal - b.sla.nominal));
  return json({ slaSummaryList: itemsOn(pageOf(call, 1000), found).map((each) => slaJson(call, each)) });
}

/** The ids of the jobs whose SLAs may match. */
async function candidates(service: Service, terms: Map<string, string[]>): Promise<string[]> {
  const bundleNames = terms.get("bundle");
  if (bundleNames) {
    const named = (await bundles.list(service)).filter(({ id, name }) =>
      bundleNames.some((each) => each === id || each === name),
    );
    return named.map(({ id }) => id);
  }
  const runs = (await service.catalog.runs()).filter(({ hasSla }) => hasSla);
  const owners = (terms.get("id") ?? terms.get("parent_id"))?.map(oozieJobIdOf);
  const mayMatch = ({ id, parent = "" }: { id: string; parent?: string }) =>
    !owners || owners.includes(id) || owners.includes(oozieJobIdOf(parent));
  return [...runs, ...(await coordinators.list(service))].filter(mayMatch).map(({ id }) => id);
}

/** Times are milliseconds since 1970 unless the request names a time zone. Delays are in minutes. */
function slaJson(call: Call, summary: SlaSummary) {
  const { sla, started, ended } = summary;
  const date = call.query.has("timezone") ? dateWriter(call) : (time?: number) => time;
  const delay = (actual?: number, expected?: number) =>
    actual === undefined || expected === undefined ? undefined : Math.trunc((actual - expected) / MINUTE);
  return {
    id: summary.id,
    parentId: summary.parent,
    appName: summary.appName,
    appType: summary.type,
    user: summary.user,
    jobStatus: summary.jobStatus,
    slaStatus: summary.slaStatus,
    eventStatus: summary.events.join(","),
    nominalTime: date(sla.nominal),
    expectedStart: date(sla.expectedStart),
    actualStart: date(started),
    startDelay: delay(started, sla.expectedStart),
    expectedEnd: date(sla.expectedEnd),
    actualEnd: date(ended),
    endDelay: delay(ended, sla.expectedEnd),
    expectedDuration: sla.expectedDuration ?? -1,
    actualDuration: durationOf(summary) ?? -1,
    durationDelay: delay(durationOf(summary), sla.expectedDuration),
  };
}
