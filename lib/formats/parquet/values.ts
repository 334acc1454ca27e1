// From hyparquet's values to plain data.
import type { ParquetReadOptions } from "hyparquet";
import { UserError } from "../../errors.ts";
import { narrowed, textOrBytes } from "../../hadoop/writables.ts";
import { bufferOf, jsonOf } from "../datum-text.ts";
import type { Datum } from "../format.ts";
import { parseJson } from "../json-lines.ts";
import type { Column, ColumnType } from "../rows.ts";

const DAY_MS = 86_400_000;

/** ISO 8601, with as many decimals as the file keeps. A time that no Date can hold stays a count. */
const timestamp = (decimals: number) => (ticks: bigint) => {
  const perSecond = 10n ** BigInt(decimals);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const second: string | null = new Date(Number((ticks - fraction) / perSecond) * 1000).toJSON();
  return second ? `${second.slice(0, -4)}${String(fraction).padStart(decimals, "0")}Z` : ticks;
};

export const PARSERS: ParquetReadOptions["parsers"] = {
  timestampFromMilliseconds: timestamp(3),
  timestampFromMicroseconds: timestamp(6),
  timestampFromNanoseconds: timestamp(9),
  dateFromDays: (days) => new Date(days * DAY_MS).toJSON()?.split("T")[0] ?? days,
  // Older writers do not mark their strings, so hyparquet brings all bytes here.
  stringFromBytes: (bytes) => bytes && textOrBytes(bufferOf(bytes)),
  jsonFromBytes: (bytes) => bytes && parseJson(bufferOf(bytes).toString()),
};

export function plain(value: unknown): Datum {
  if (typeof value === "bigint") return narrowed(value);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return (value ?? null) as Datum;
  if (Array.isArray(value)) return value.map(plain);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}

/** Each gives undefined for a value that is not of its type. */
const CASTS: Record<ColumnType, (value: Datum) => Datum | undefined> = {
  string: (value) => (typeof value === "string" ? value : undefined),
  number: (value) => (typeof value === "number" ? value : undefined),
  integer: (value) => (Number.isSafeInteger(value) ? value : undefined),
  bigint: (value) => (typeof value === "bigint" || Number.isSafeInteger(value) ? BigInt(value as number) : undefined),
  boolean: (value) => (typeof value === "boolean" ? value : undefined),
  bytes: (value) => (typeof value === "string" || value instanceof Uint8Array ? Buffer.from(value) : undefined),
  json: (value) => value,
};

/** Holds a value to the type that the job's code was written for. */
export function asDeclared(value: Datum, { name, type, isOptional }: Column, path: string): Datum {
  if (!type || (value === null && isOptional)) return value;
  const cast = CASTS[type](value);
  if (cast !== undefined) return cast;
  throw new UserError(
    `${path}: the column ${name} holds ${jsonOf(value).slice(0, 80)}, which is not of the type ${type}.`,
  );
}
