import { javaDouble } from "../../../hadoop/java-numbers.ts";
import { HogException, type SourcePlace } from "./exceptions.ts";
import { type Int, narrow } from "./int.ts";

const INT = /^\s*[+-]?\d+\s*$/;
const REAL = /^\s*([+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|Infinity)|NaN)\s*$/;
const INT_LIMIT = 2 ** 63;

export const intToText = (value: Int): string => String(value);

export const intToReal = (value: Int): number => Number(value);

export const realToText = javaDouble;

export function textToInt(text: string, site: SourcePlace): Int {
  if (!INT.test(text)) throw mismatch(text, "is not an int", site);
  const rounded = Number(text);
  if (Number.isSafeInteger(rounded)) return rounded || 0;
  if (Math.abs(rounded) <= INT_LIMIT) {
    const exact = BigInt(text);
    if (narrow(exact) === exact) return exact;
  }
  throw mismatch(text, "does not fit in an int", site);
}

export function textToReal(text: string, site: SourcePlace): number {
  if (!REAL.test(text)) throw mismatch(text, "is not a real", site);
  return Number(text);
}

/** Rounds towards zero. */
export function realToInt(value: number, site: SourcePlace): Int {
  const whole = Math.trunc(value);
  if (Number.isSafeInteger(whole)) return whole || 0;
  if (whole >= -INT_LIMIT && whole < INT_LIMIT) return BigInt(whole);
  throw new HogException("IncorrectArgumentException", site, `${realToText(value)} does not fit in an int.`);
}

function mismatch(text: string, fault: string, site: SourcePlace): HogException {
  const shown = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return new HogException("TypeMismatchException", site, `${JSON.stringify(shown)} ${fault}.`);
}
