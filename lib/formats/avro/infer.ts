import type { Datum } from "../format.ts";
import { isRow, type Row } from "../rows.ts";

const PRIMITIVES: Record<string, string> = { string: "string", number: "double", bigint: "long", boolean: "boolean" };

/** An Avro schema that fits `values`. Every field and item may be null, so that the parts of a job agree. */
export function inferSchema(values: Datum[], name = "Row"): unknown {
  const present = values.filter((value) => value !== null);
  const [first = ""] = present;
  if (first instanceof Uint8Array) return "bytes";
  if (Array.isArray(first)) {
    return { type: "array", items: ["null", inferSchema(present.filter(Array.isArray).flat(), `${name}_item`)] };
  }
  if (isRow(first)) return { type: "record", name, fields: fieldsOf(present.filter(isRow), name) };
  return present.some((value) => typeof value === "bigint") ? "long" : PRIMITIVES[typeof first];
}

function fieldsOf(rows: Row[], recordName: string): unknown[] {
  return [...new Set(rows.flatMap(Object.keys))].map((name) => {
    const values = rows.map((row) => row[name] ?? null);
    return { name, type: ["null", inferSchema(values, `${recordName}_${name}`)], default: null };
  });
}
