// How a key or value is written as text.
import { hexPairs } from "../hadoop/writables.ts";
import type { Datum } from "./format.ts";

/** Bytes are spaced hex pairs, as in Hadoop. Lists and objects are JSON. */
export function textOf(datum: Datum): string {
  if (typeof datum !== "object") return String(datum);
  if (datum instanceof Uint8Array) return hexPairs(datum);
  return jsonOf(datum);
}

/** As JSON.stringify, but a bigint keeps its digits, and bytes are a string in base64. */
export function jsonOf(datum: Datum): string {
  if (typeof datum === "bigint") return String(datum);
  if (typeof datum !== "object" || datum === null || datum instanceof Date) return JSON.stringify(datum) ?? "null";
  if (datum instanceof Uint8Array) return `"${bufferOf(datum).toString("base64")}"`;
  if (Array.isArray(datum)) return `[${datum.map(jsonOf).join(",")}]`;
  const fields = Object.entries(datum).filter(([, value]) => value !== undefined);
  return `{${fields.map(([name, value]) => `${JSON.stringify(name)}:${jsonOf(value)}`).join(",")}}`;
}

/** The same memory, as a Buffer. */
export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
