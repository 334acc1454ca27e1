// What the formats of rows share: JSON Lines, CSV, Avro and Parquet.
import { Refusal, UserError } from "../errors.ts";
import type { Configuration } from "../hadoop/configuration.ts";
import { textOrBytes } from "../hadoop/writables.ts";
import { jsonOf } from "./datum-text.ts";
import type { Datum, RecordWriter } from "./format.ts";

export const INPUT_COLUMNS = "windrow.input.columns";
export const OUTPUT_COLUMNS = "windrow.output.columns";

/** In batches this small, rows die young, which is far cheaper for the garbage collector. */
export const BATCH_ROWS = 512;

const COLUMN_TYPES = ["string", "number", "integer", "bigint", "boolean", "bytes", "json"] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

export interface Column {
  name: string;
  /** Left out, it is what the file says, or else a string. */
  type?: ColumnType;
  /** Whether it may be empty. */
  isOptional: boolean;
}

export type Row = { [field: string]: Datum };

export const isRow = (datum: Datum): datum is Row =>
  typeof datum === "object" && datum !== null && !Array.isArray(datum) && !(datum instanceof Uint8Array);

/** Reads a list such as `name,age:integer,score:number?`. A backslash escapes a comma or colon in a name. */
export function columnsOf(conf: Configuration, property: string): Column[] | undefined {
  const entries = conf.get(property)?.match(/(\\.|[^,])+/gs);
  return entries?.map((entry) => {
    const [, name = "", wanted, optional] = /^((?:\\.|[^:])*)(?::(.*?)(\?)?)?$/s.exec(entry.trim())!;
    const type = COLUMN_TYPES.find((each) => each === wanted?.trim());
    if (wanted !== undefined && !type)
      throw new Refusal(`${property}: "${wanted}" is not a column's type. Use one of ${COLUMN_TYPES.join(", ")}.`);
    return { name: name.replace(/\\(.)/gs, "$1"), type, isOptional: optional !== undefined };
  });
}

/** The row that a record makes: the key or the value if it stands alone, or else `{ key, value }`. */
export function rowWriter(write: (row: Datum) => void, finish: () => void): RecordWriter {
  const writer: RecordWriter = {
    write: (key, value) => write(key === null || value === null ? (key ?? value) : { key, value }),
    writeText(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      const text = (start: number, end: number) => textOrBytes(Buffer.from(bytes.subarray(start, end)));
      writer.write(text(keyStart, keyEnd), valueStart < 0 ? null : text(valueStart, valueEnd));
    },
    finish,
  };
  return writer;
}

/** A row's cells, in the order of `names`. A field with no column is an error: it would be lost. */
export function cellsOf(row: Row, names: Set<string>): Datum[] {
  for (const field in row) {
    if (!names.has(field) && row[field] !== undefined) {
      throw misfit(row, `it has the field "${field}", which is not a column. List every column in ${OUTPUT_COLUMNS}`);
    }
  }
  return Array.from(names, (name) => (Object.hasOwn(row, name) ? (row[name] ?? null) : null));
}

export const misfit = (row: Datum, reason: string): UserError =>
  new UserError(`The record ${jsonOf(row).slice(0, 200)} does not fit the output: ${reason}.`);

/** For a writer to keep, since a program may change what it has emitted. Bytes become Buffers, and undefined fields go. */
export function copyOf(datum: Datum): Datum {
  if (datum instanceof Uint8Array) return Buffer.from(datum);
  if (Array.isArray(datum)) return datum.map(copyOf);
  if (!isRow(datum)) return datum;
  const fields = Object.entries(datum).filter(([, value]) => value !== undefined);
  return Object.fromEntries(fields.map(([name, value]) => [name, copyOf(value)]));
}
