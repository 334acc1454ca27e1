// The expected days are read from a calendar: 1 January 2021 was a Friday.
import { expect, test } from "vitest";
import { parseCron } from "../../../lib/oozie/time/cron.ts";
import { slotsOf } from "../../../lib/oozie/time/schedule.ts";
import { formatTime } from "../../../lib/oozie/time/text.ts";
import { UTC, zoneNamed } from "../../../lib/oozie/time/zones.ts";

function firstTimes(text, count, start = "2021-01-01T00:00Z", zone = UTC) {
  const slots = slotsOf({ cron: parseCron(text), start: Date.parse(start), zone }, Infinity);
  return Array.from({ length: count }, () => formatTime(slots.next().value.nominal).slice(5, -1));
}

test.each([
  ["0 0 L * ?", "01-31 02-28 03-31"],
  ["0 0 L-3 * *", "01-28 02-25 03-28"],
  ["0 0 LW * ?", "01-29 02-26 03-31"],
  ["0 0 1W 5-8 ?", "05-03 06-01 07-01 08-02"],
  ["0 0 31W * ?", "01-29 03-31 05-31 07-30"],
  ["0 0 ? * 6L", "01-29 02-26 03-26"],
  ["0 0 ? * mon#5", "03-29 05-31 08-30"],
  ["0 0 ? * L", "01-02 01-09"],
  ["0 0 * * FRI-MON", "01-01 01-02 01-03 01-04 01-08"],
  ["0 0 13 * 2", "01-04 01-11 01-13 01-18"],
  ["0 0 1 nov-feb/2 *", "01-01 11-01 01-01"],
])("%s falls on %s", (text, days) => {
  const expected = days.split(" ").map((day) => `${day}T00:00`);
  expect(firstTimes(text, expected.length)).toEqual(expected);
});

test("a range of hours wraps round midnight", () => {
  expect(firstTimes("30 23-1 * * *", 4)).toEqual(["01-01T00:30", "01-01T01:30", "01-01T23:30", "01-02T00:30"]);
});

test("the allowance for daylight saving never gives one time twice", () => {
  const times = firstTimes("0 0,1 * * MON", 4, "2021-11-01T00:00Z", zoneNamed("America/New_York"));
  expect(times).toEqual(["11-01T00:00", "11-01T01:00", "11-08T00:00", "11-08T01:00"]);
});

test("a day that never comes has no time", () => expect(parseCron("0 0 30 2 *").after(0)).toBeUndefined());

test.each([
  "60 * * * *",
  "* * 0 * *",
  "* * * * 0",
  "* * ? * ?",
  "*/0 * * * *",
  "1,,2 * * * *",
  "* * L,1 * *",
  "? * * * *",
])("%s is refused", (text) => expect(() => parseCron(text)).toThrow(expect.objectContaining({ name: "UserError" })));
