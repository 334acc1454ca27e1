// Java's `long`. Each operation first tries doubles, which are exact up to 2^53, and only then pays for bigints.
import { HogException, type SourcePlace } from "./exceptions.ts";

/** A number whenever it is a safe integer, and never -0. So each int has one form, and `===` and `<` just work. */
export type Int = number | bigint;

/** The Int for the low 64 bits. */
export function narrow(value: bigint): Int {
  const wrapped = BigInt.asIntN(64, value);
  const small = Number(wrapped);
  return Number.isSafeInteger(small) ? small : wrapped;
}

export function add(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return narrow(BigInt(a) + BigInt(b));
}

export function subtract(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a - b)) return a - b;
  return narrow(BigInt(a) - BigInt(b));
}

export function multiply(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)) return a * b || 0;
  return narrow(BigInt(a) * BigInt(b));
}

export function divide(a: Int, b: Int, site: SourcePlace): Int {
  if (b === 0) throw new HogException("ArithmeticException", site, "division by zero.");
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) || 0;
  return narrow(BigInt(a) / BigInt(b));
}

export function remainder(a: Int, b: Int, site: SourcePlace): Int {
  if (b === 0) throw new HogException("ArithmeticException", site, "division by zero.");
  if (typeof a === "number" && typeof b === "number") return a % b || 0;
  return narrow(BigInt(a) % BigInt(b));
}

export const min = (a: Int, b: Int): Int => (a < b ? a : b);
export const max = (a: Int, b: Int): Int => (a > b ? a : b);

/** The value of `x++`, given `x` and the assignment. */
export const first = <T>(before: T, _after: T): T => before;
