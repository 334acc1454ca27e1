import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { FoldTable } from "../../../lib/mapreduce/shuffle/fold-table.ts";
import { randomOf } from "../../simulation/world.ts";

/** Adds each key as a mapper does, and totals what the table releases. */
function countWithTable(keys) {
  const totals = new Map();
  let released = 0;
  const table = new FoldTable(
    (a, b) => a + b,
    (bytes, start, end, count) => {
      const key = bytes.toString("utf8", start, end);
      totals.set(key, (totals.get(key) ?? 0) + count);
      released++;
    },
  );
  for (const key of keys) if (!table.addShort(key, 1)) table.add(Buffer.from(key), 0, Buffer.byteLength(key), 1);
  table.flush();
  return { totals, released };
}

test("keys that differ only in length, in zeros or far along are kept apart, and equal ones are folded", () => {
  const { below, pick } = randomOf(1);
  const ending = () => range(below(5)).map(() => pick(["\0", "a", "é", "\u0161"]));
  const keys = range(50_000).map(() => pick(["", "\0\0\0\0", "eight...", "eleven bytes"]) + ending().join(""));
  const expected = new Map();
  for (const key of keys) expected.set(key, (expected.get(key) ?? 0) + 1);
  expect(countWithTable(keys)).toEqual({ totals: expected, released: expected.size });
});

test("a full table releases what it has and carries on", () => {
  const distinct = 600_000;
  const { totals, released } = countWithTable([...range(distinct), ...range(1000)].map(String));
  expect([totals.size, totals.get("999"), totals.get("1000"), released]).toEqual([distinct, 2, 1, distinct + 1000]);
});

test("a key's values are folded in the order in which they came, whatever their types", () => {
  const values = range(1000).map((index) => (index % 150 === 7 ? `"${index}"` : index));
  const folds = [];
  const table = new FoldTable(
    (a, b) => `${a} ${b}`,
    (_bytes, _start, _end, fold) => folds.push(fold),
  );
  for (const value of values) table.add(Buffer.from("é"), 0, 2, value);
  table.flush();
  expect(folds).toEqual([values.join(" ")]);
});
