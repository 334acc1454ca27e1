// The coordinator expressions and schedules of Oozie's own tests.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { searchFor } from "../../../lib/coordinators/inputs.ts";
import { openSources } from "../../../lib/coordinators/sources.ts";
import { INSTANCE_LANGUAGE, isSearch } from "../../../lib/oozie/coordinator/instances.ts";
import { ACTION_LANGUAGE, FREQUENCY_LANGUAGE } from "../../../lib/oozie/coordinator/languages.ts";
import { readCoordinator } from "../../../lib/oozie/coordinator/read.ts";
import { uriAt } from "../../../lib/oozie/coordinator/resolve.ts";
import { evaluate } from "../../../lib/oozie/el/evaluate.ts";
import { scopeOf } from "../../../lib/oozie/el/language.ts";
import { slotsOf } from "../../../lib/oozie/time/schedule.ts";
import { formatTime } from "../../../lib/oozie/time/text.ts";
import { UTC, zoneNamed } from "../../../lib/oozie/time/zones.ts";
import { parseXml } from "../../../lib/oozie/xml/parse.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { coordinatorXml } from "../../support/coordinators.ts";
import { folderWith, hasShared, shared } from "../../support/folders.ts";
import { needs, SHARED } from "../../support/needs.ts";

function rowsOf(file) {
  const lines = hasShared ? readFileSync(shared(`corpus/oozie/${file}`), "utf8").split("\n") : [];
  return lines.slice(1, -1).map((line) => line.split("\t"));
}

const expressions = rowsOf("el-cases.tsv").filter(([text]) => text.includes("coord:"));
const schedules = rowsOf("schedule-cases.tsv");

function factsOf(given) {
  return {
    properties: { "user.name": given.user ?? "", "my.test.variable": given["conf.my.test.variable"] ?? "" },
    id: given.action_id,
    name: given.coord_name,
    nominal: Date.parse(given.nominal_time),
    actual: Date.parse(given.actual_time),
    zone: zoneNamed(given.coord_timezone ?? "UTC"),
    dataset: given.dataset_unit && {
      start: Date.parse(given.dataset_initial),
      period: {
        count: Number(given.dataset_frequency),
        unit: given.dataset_unit,
        atEnd: given.dataset_end_of?.startsWith("END_OF"),
      },
      zone: zoneNamed(given.dataset_timezone),
      template: `/${given.uri_template}`,
      doneFlag: "_SUCCESS",
      clock: UTC,
    },
  };
}

async function search({ dataset, bound, actual, nominal }, available, expected) {
  const folder = folderWith(Object.fromEntries(available.split(",").map((path) => [`${path}/_SUCCESS`, ""])));
  const source = openSources(fileStore, { root: { folder, user: "u" }, properties: {} })(dataset);
  const [{ uri }] = await searchFor(source, dataset, bound, bound.kind === "latest" ? actual : nominal);
  expect(uri).toBe(expected === "<unresolved>" ? undefined : uriAt(dataset.template, Date.parse(expected), UTC));
}

test("all the cases are found", needs(SHARED), () => {
  expect(expressions.length).toBeGreaterThan(130);
  expect(schedules).toHaveLength(28);
});

test.each(expressions)("%s with %s", async (text, context, expected, _test, note) => {
  const given = Object.fromEntries(context.split(";").map((pair) => pair.split("=")));
  const facts = factsOf(given);
  const [, unit, atEnd] = /^unit=(\w+)( end_of)?/.exec(note ?? "") ?? [];
  const language = unit ? FREQUENCY_LANGUAGE : facts.dataset ? INSTANCE_LANGUAGE : ACTION_LANGUAGE;
  const value = evaluate(text, scopeOf(language, facts, facts.properties));
  if (expected === "<error>") return expect(value).rejects.toMatchObject({ name: "ElError" });

  await value;
  if (isSearch(facts.bound)) return search(facts, given.available, expected);
  expect(await value).toBe(expected.replace("<empty>", ""));
  if (unit) expect(facts.period).toEqual({ unit, atEnd: Boolean(atEnd) });
});

test.each(schedules)("%s from %s to %s in %s", async (frequency, start, end, timezone, expected) => {
  const xml = coordinatorXml({ frequency, start, end, timezone });
  const { coordinator } = await readCoordinator(parseXml(xml, "coordinator.xml"), {}, async () => undefined);
  const times = [...slotsOf(coordinator.schedule, coordinator.end)].map(({ nominal }) => formatTime(nominal));
  expect(times.join(",") || "<none>").toBe(expected);
});
