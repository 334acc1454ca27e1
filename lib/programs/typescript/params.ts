// A job's parameters: properties with a type, which are checked before the job runs.
import { Refusal } from "../../errors.ts";

export type Param = string | number | boolean | bigint;
export type ParamType = StringConstructor | NumberConstructor | BooleanConstructor | BigIntConstructor;

interface Reading {
  wanted: string;
  /** Undefined for a text that is not of the type. */
  read(text: string): Param | undefined;
}

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BOOLEANS = new Map([true, false].map((value) => [String(value), value]));

function readNumber(text: string): number | undefined {
  const number = Number(text);
  const isRounded = WHOLE.test(text) && Number.isFinite(number) && BigInt(number) !== BigInt(text);
  return DECIMAL.test(text) && Number.isFinite(number) && !isRounded ? number : undefined;
}

const READINGS: Record<string, Reading> = {
  string: { wanted: "text", read: (text) => text },
  number: { wanted: "a number that JavaScript holds exactly", read: (text) => readNumber(text.trim()) },
  bigint: { wanted: "a whole number", read: (text) => (WHOLE.test(text.trim()) ? BigInt(text) : undefined) },
  boolean: { wanted: "true or false", read: (text) => BOOLEANS.get(text.trim().toLowerCase()) },
};

/** By name, since a test runner may give a job the constructors of another realm. */
const typeOf = (declared: unknown): string =>
  typeof declared === "function" ? declared.name.toLowerCase() : typeof declared;

export const isParam = (declared: unknown): boolean => Object.hasOwn(READINGS, typeOf(declared));

/** Throws one Refusal for all that are missing or of the wrong type. */
export function readParams(
  declared: Record<string, Param | ParamType>,
  given: (name: string) => string | undefined,
): Record<string, Param> {
  const problems: string[] = [];
  const entries = Object.entries(declared).map(([name, fallback]) => {
    const text = given(name);
    const { wanted, read } = READINGS[typeOf(fallback)]!;
    const value = text === undefined ? fallback : read(text);
    if (typeof value === "function") {
      problems.push(`The job needs the parameter "${name}". Give it with -D ${name}=VALUE, or as a property.`);
    } else if (value === undefined) problems.push(`The parameter "${name}" is "${text}". It must be ${wanted}.`);
    return [name, value];
  });
  if (problems.length > 0) throw new Refusal(problems.join("\n"));
  return Object.freeze(Object.fromEntries(entries));
}
