// From hyparquet's values to plain data.
import type { ParquetReadOptions } from "hyparquet";
import { narrowed, textOrBytes } from "../../hadoop/writables.ts";
import { bufferOf } from "../datum-text.ts";
import type { Datum } from "../format.ts";
import { parseJson } from "../json-lines.ts";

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
