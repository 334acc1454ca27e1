import fc from "fast-check";
import { expect, test } from "vitest";
import { add, divide, multiply, narrow, remainder, subtract } from "../../../lib/programs/hog/runtime/int.ts";

const nearAnEdge = fc
  .tuple(fc.constantFrom(0n, 2n ** 26n, 2n ** 32n, 2n ** 53n, -(2n ** 53n), 2n ** 63n), fc.bigInt(-3n, 3n))
  .map(([edge, step]) => BigInt.asIntN(64, edge + step));
const long = fc.oneof(nearAnEdge, fc.bigInt(-(2n ** 53n), 2n ** 53n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));

test.each([
  ["+", add, (a, b) => a + b],
  ["-", subtract, (a, b) => a - b],
  ["*", multiply, (a, b) => a * b],
  ["/", divide, (a, b) => a / b],
  ["%", remainder, (a, b) => a % b],
])("%s is exact to 64 bits, and gives a number wherever one is exact", (symbol, operate, model) => {
  const property = fc.property(long, long, (a, b) => {
    fc.pre(b !== 0n || "+-*".includes(symbol));
    const exact = BigInt.asIntN(64, model(a, b));
    const isSmall = exact > -(2n ** 53n) && exact < 2n ** 53n;
    expect(operate(narrow(a), narrow(b), "")).toBe(isSmall ? Number(exact) : exact);
  });
  fc.assert(property, { numRuns: 2000 });
});
