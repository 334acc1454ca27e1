import type { CompressionCodec, SchemaElement } from "hyparquet";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { outputCodecOf } from "../codecs/index.ts";
import { jsonOf } from "../datum-text.ts";
import type { Datum, OutputFormat } from "../format.ts";
import {
  type Column,
  type ColumnType,
  cellsOf,
  columnsOf,
  copyOf,
  isRow,
  misfit,
  OUTPUT_COLUMNS,
  type Row,
  rowWriter,
} from "../rows.ts";
import { PAGE_CODECS } from "./codecs.ts";

const CODECS: CompressionCodec[] = ["UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD", "BROTLI"];

/** Rows wait as objects, which take several times the room of their bytes. */
const GROUP_BYTES = 16 << 20;

export const parquetOutput: OutputFormat = {
  check(conf) {
    codecOf(conf);
    columnsOf(conf, OUTPUT_COLUMNS);
  },

  async open(push, conf) {
    const codec = codecOf(conf);
    const compress = (await PAGE_CODECS[codec]?.())?.compress;
    const groupBytes = Math.min(GROUP_BYTES, conf.integer("parquet.block.size") ?? GROUP_BYTES);
    const bytes = new ByteWriter();
    let file: { columns: Column[]; writer: ParquetWriter } | undefined;
    let rows: Row[] = [];
    let waiting = 0;

    function begin() {
      const columns = columnsOf(conf, OUTPUT_COLUMNS) ?? inferColumns(rows);
      const schema = [{ name: "row", num_children: columns.length }, ...columns.map(elementOf)];
      const compressors = compress && { [codec]: compress };
      return { columns, writer: new ParquetWriter({ writer: bytes, schema, codec, compressors }) };
    }

    function writeGroup(isLast: boolean): void {
      file ??= begin();
      if (rows.length > 0)
        file.writer.write({ columnData: columnDataOf(rows, file.columns), rowGroupSize: rows.length });
      if (isLast) file.writer.finish();
      push(bytes.getBytes().slice());
      bytes.index = 0;
      [rows, waiting] = [[], 0];
    }

    function write(datum: Datum): void {
      const row = copyOf(datum);
      rows.push(isRow(row) ? row : { value: row });
      waiting += sizeOf(row);
      if (waiting >= groupBytes) writeGroup(false);
    }
    return rowWriter(write, () => writeGroup(true));
  },
};

function codecOf(conf: Configuration): CompressionCodec {
  const wanted =
    conf.get("parquet.compression")?.trim() || outputCodecOf(conf)?.name.replace("deflate", "gzip") || "snappy";
  const codec = CODECS.find((each) => each === wanted.toUpperCase());
  if (codec) return codec;
  throw new Refusal(`windrow does not compress Parquet with ${wanted}. Use one of ${CODECS.join(", ").toLowerCase()}.`);
}

function sizeOf(datum: Datum): number {
  if (typeof datum === "string" || datum instanceof Uint8Array) return 8 + datum.length;
  if (typeof datum !== "object" || datum === null) return 8;
  return Object.values(datum).reduce((sum: number, item) => sum + sizeOf(item), 8);
}

interface Storage {
  element: Pick<SchemaElement, "type" | "converted_type">;
  /** The value as hyparquet takes it; undefined if it is not of this type. */
  store(cell: Datum): unknown;
}

const INT64: Storage = {
  element: { type: "INT64" },
  store(cell) {
    if (typeof cell === "number") return Number.isSafeInteger(cell) ? BigInt(cell) : undefined;
    return typeof cell === "bigint" && BigInt.asIntN(64, cell) === cell ? cell : undefined;
  },
};

const ifOfType = (type: string) => (cell: Datum) => (typeof cell === type ? cell : undefined);

const STORAGE: Record<ColumnType, Storage> = {
  string: { element: { type: "BYTE_ARRAY", converted_type: "UTF8" }, store: ifOfType("string") },
  number: { element: { type: "DOUBLE" }, store: ifOfType("number") },
  integer: INT64,
  bigint: INT64,
  boolean: { element: { type: "BOOLEAN" }, store: ifOfType("boolean") },
  bytes: { element: { type: "BYTE_ARRAY" }, store: (cell) => (cell instanceof Uint8Array ? cell : undefined) },
  json: { element: { type: "BYTE_ARRAY", converted_type: "JSON" }, store: (cell) => JSON.parse(jsonOf(cell)) },
};

const elementOf = ({ name, type = "string", isOptional }: Column) => ({
  name,
  repetition_type: isOptional ? ("OPTIONAL" as const) : ("REQUIRED" as const),
  ...STORAGE[type].element,
});

/** A number is a double even if the first ones are whole, so that the parts of a job agree. */
function inferColumns(rows: Row[]): Column[] {
  const types: ColumnType[] = ["string", "number", "bigint", "boolean", "bytes", "json"];
  return [...new Set(rows.flatMap(Object.keys))].map((name) => {
    const fits = (type: ColumnType) =>
      rows.every((row) => (row[name] ?? null) === null || STORAGE[type].store(row[name]!) !== undefined);
    return { name, type: types.find(fits)!, isOptional: true };
  });
}

function columnDataOf(rows: Row[], columns: Column[]) {
  const names = new Set(columns.map(({ name }) => name));
  const cells = rows.map((row) => cellsOf(row, names));
  return columns.map(({ name, type = "string", isOptional }, place) => ({
    name,
    data: cells.map((row, index) => {
      const cell = row[place]!;
      const stored = cell === null ? (isOptional ? null : undefined) : STORAGE[type].store(cell);
      if (stored !== undefined) return stored;
      throw misfit(rows[index]!, `${name} is not of the type ${type}. Give each column's type in ${OUTPUT_COLUMNS}`);
    }),
  }));
}
