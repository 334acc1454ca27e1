// Between plain data and the values of avsc.
import avro from "avsc";
import { messageOf } from "../../errors.ts";
import { narrowed } from "../../hadoop/writables.ts";
import type { Datum } from "../format.ts";
import { copyOf, misfit } from "../rows.ts";

export const AVRO_SCHEMA = "avro.schema.output.key";

/** avsc's own long is a number, which rounds. */
export const exactLong = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => narrowed(bytes.readBigInt64LE()),
  toBuffer: (long: number | bigint) => Buffer.from(BigInt64Array.of(BigInt(long)).buffer),
  isValid: (long: unknown) =>
    Number.isSafeInteger(long) || (typeof long === "bigint" && BigInt.asIntN(64, long) === long),
  // avsc copies a long by way of these two.
  fromJSON: (long: unknown) => long,
  toJSON: (long: unknown) => long,
  compare: (a: number | bigint, b: number | bigint) => Number(a > b) - Number(a < b),
});

/** With `wrapUnions`, a union's value says which branch it is of. Otherwise only those of ambiguous unions do. */
export function typeOf(schema: string, { wrapUnions = false } = {}): avro.Type {
  const options = { registry: { long: exactLong }, wrapUnions: wrapUnions || "auto", omitRecordMethods: true } as const;
  return avro.Type.forSchema(JSON.parse(schema), options);
}

/** avsc makes a class for each record and for each branch of an ambiguous union. */
export function plain(value: unknown): Datum {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value as Datum;
  if (Array.isArray(value)) return value.map(plain);
  if ("unwrap" in value && typeof value.unwrap === "function") return plain(value.unwrap());
  const row: Record<string, unknown> = { ...value };
  for (const field in row) row[field] = plain(row[field]);
  return row as Datum;
}

/** The row as avsc takes it: with defaults filled in, and the branch of an ambiguous union named. */
export function fitted(datum: Datum, type: avro.Type): unknown {
  const row = copyOf(datum);
  if (type.isValid(row, { noUndeclaredFields: true })) return row;
  const remedy = `Give a schema that fits every record in ${AVRO_SCHEMA}`;
  let value: unknown;
  try {
    value = type.clone(row, { wrapUnions: true });
  } catch (error) {
    throw misfit(row, `${messageOf(error).slice(0, 200)}. ${remedy}`);
  }
  const lost = lostField(row, plain(value));
  if (lost) throw misfit(row, `the schema has no field "${lost}". ${remedy}`);
  return value;
}

function lostField(row: Datum, copy: Datum): string | undefined {
  if (typeof row !== "object" || row === null || row instanceof Uint8Array) return undefined;
  const fields = copy as Record<string, Datum>;
  for (const [name, value] of Object.entries(row)) {
    const lost = name in fields ? lostField(value, fields[name]!) : name;
    if (lost) return lost;
  }
  return undefined;
}
