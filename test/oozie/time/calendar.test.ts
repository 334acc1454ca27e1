import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addTime } from "../../../lib/oozie/time/calendar.ts";
import { formatByPattern } from "../../../lib/oozie/time/patterns.ts";
import { zoneNamed } from "../../../lib/oozie/time/zones.ts";
import { project } from "../../support/folders.ts";
import { needs } from "../../support/needs.ts";

const PATTERN = "G y yy yyyy YYYY M MM MMM MMMM w ww W D d F E EEEE u a H k K h mm ss SSS z Z X 'o''clock' ''";

/** Days of 2017 on which the clocks changed: at midnight in São Paulo, and by half an hour on Lord Howe Island. */
const CHANGES = {
  PST: ["03-12", "11-05"],
  "Europe/London": ["03-26", "10-29"],
  "America/Sao_Paulo": ["02-19", "10-15"],
  "Australia/Lord_Howe": ["04-01", "09-30"],
  "GMT+05:30": ["01-01", "03-31", "12-31"],
};

test("sums of times and their patterns are Java's", needs("java"), () => {
  const steps = ["HOUR", "DAY", "WEEK", "MONTH", "YEAR"].flatMap((unit) => [-1, 1].map((count) => ({ unit, count })));
  const halfHours = Array.from({ length: 48 }, (_, index) => index * 1_800_000);
  const cases = Object.entries(CHANGES).flatMap(([zone, days]) =>
    days.flatMap((day) =>
      halfHours.flatMap((offset) =>
        // Each sum lands on the day of the change, or near it.
        steps.map(({ unit, count }) => {
          const time = addTime(Date.parse(`2017-${day}`) + offset, -count, unit, zoneNamed("UTC"));
          return { zone, time, count, unit };
        }),
      ),
    ),
  );

  const input = cases.map((each) => Object.values(each).join(" ")).join("\n");
  const program = [join(project, "test/oozie/time/JavaTimes.java"), PATTERN];
  const java = execFileSync("java", program, { input, encoding: "utf8", maxBuffer: Infinity }).split("\n");
  const disagreements = cases
    .map(({ zone, time, count, unit }, index) => ({
      sum: `${new Date(time).toISOString()} ${count} ${unit} in ${zone}`,
      ours: `${addTime(time, count, unit, zoneNamed(zone))} ${formatByPattern(time, PATTERN)}`,
      java: java[index],
    }))
    .filter((each) => each.ours !== each.java);
  expect(disagreements.slice(0, 3)).toEqual([]);
});
