import fc from "fast-check";
import { expect, test } from "vitest";
import { quickSplit } from "../../lib/workers/quick-split.ts";

const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", ",", " ", "é", "😀", "\ud83d"), maxLength });

test("a task's split gives what the language's own does", () => {
  const subject = fc.oneof(text(30), text(5).map(Object), fc.integer());
  const separator = fc.oneof(text(2), text(1), fc.constantFrom(undefined, null, 1, /(,) ?/));
  const limit = fc.oneof(fc.nat(5), fc.constantFrom(undefined, undefined, -1, 2.5, Number.NaN, 2 ** 32 + 1, "2", null));
  fc.assert(
    fc.property(subject, separator, limit, (...call) => {
      expect(quickSplit.call(...call)).toEqual(String.prototype.split.call(...call));
    }),
    { seed: 1, numRuns: 5000 },
  );
});
