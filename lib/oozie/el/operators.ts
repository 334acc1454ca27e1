// The operators that evaluate all their operands. `&&`, `||` and `?:` belong to the evaluator.
import { ElError, isMap, toBoolean, toDouble, toLong, toText, type Value } from "./values.ts";

export const UNARY = {
  "-": (a) => (isFloating(a) ? -toDouble(a) : wrap(-toLong(a))),
  "!": (a) => !toBoolean(a),
  empty: (a) => a === null || a === "" || (isMap(a) && a.size === 0),
} satisfies Record<string, (a: Value) => Value>;

export const BINARY = {
  "+": (a, b) => (eitherFloats(a, b) ? toDouble(a) + toDouble(b) : wrap(toLong(a) + toLong(b))),
  "-": (a, b) => (eitherFloats(a, b) ? toDouble(a) - toDouble(b) : wrap(toLong(a) - toLong(b))),
  "*": (a, b) => (eitherFloats(a, b) ? toDouble(a) * toDouble(b) : wrap(toLong(a) * toLong(b))),
  "/": (a, b) => (a === null && b === null ? 0n : toDouble(a) / toDouble(b)),
  "%": remainder,
  "==": (a, b) => equal(a, b),
  "!=": (a, b) => !equal(a, b),
  "<": (a, b) => compare(a, b) < 0,
  ">": (a, b) => compare(a, b) > 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">=": (a, b) => compare(a, b) >= 0,
  "[]": lookUp,
} satisfies Record<string, (a: Value, b: Value) => Value>;

const wrap = (value: bigint) => BigInt.asIntN(64, value);
const isFloating = (a: Value) => typeof a === "number" || (typeof a === "string" && /[.eE]/.test(a));
const eitherFloats = (a: Value, b: Value) => isFloating(a) || isFloating(b);
const eitherIs = (type: "number" | "bigint" | "boolean", a: Value, b: Value) => typeof a === type || typeof b === type;

function remainder(a: Value, b: Value): Value {
  if (a === null && b === null) return 0n;
  if (eitherFloats(a, b)) return toDouble(a) % toDouble(b);
  if (toLong(b) === 0n) throw new ElError("the remainder of a division by zero is undefined.");
  return toLong(a) % toLong(b);
}

function equal(a: Value, b: Value): boolean {
  const isNumeric = eitherIs("number", a, b) || eitherIs("bigint", a, b);
  if (a !== null && b !== null && !isNumeric && eitherIs("boolean", a, b)) return toBoolean(a) === toBoolean(b);
  return compare(a, b) === 0;
}

/** NaN where the two have no order, which makes every comparison false. Two texts are compared as text. */
function compare(a: Value, b: Value): number {
  if (a === null || b === null) return a === b ? 0 : Number.NaN;
  if (eitherIs("number", a, b)) return order(toDouble(a), toDouble(b));
  if (eitherIs("bigint", a, b)) return order(toLong(a), toLong(b));
  return order(toText(a), toText(b));
}

function order<T extends number | bigint | string>(a: T, b: T): number {
  if (a === b) return 0;
  if (a < b) return -1;
  return a > b ? 1 : Number.NaN;
}

function lookUp(map: Value, key: Value): Value {
  if (map === null || key === null) return null;
  if (!isMap(map)) throw new ElError(`"${toText(map)}" is not a map, so it has no entry "${toText(key)}".`);
  return map.get(toText(key)) ?? null;
}
