// A split of a Parquet file owns the row groups that begin in it. Only the columns that the job asks for are read.
import { type DecodedArray, type FileMetaData, parquetSchema } from "hyparquet";
import { UserError } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { InputFile, InputFormat, RecordBatch } from "../format.ts";
import { damaged } from "../parsing.ts";
import { BATCH_ROWS, type Column, columnsOf, INPUT_COLUMNS, type Row } from "../rows.ts";
import { splitAtOffsets, wholeFile } from "../splits.ts";
import { type Group, ParquetFile } from "./file.ts";
import { rangeOf } from "./pages.ts";
import { asDeclared, plain } from "./values.ts";

export const parquetInput: InputFormat = {
  async split(file, splitSize, { store }) {
    if (file.size <= splitSize) return [wholeFile(file)];
    const groups = groupsOf(await new ParquetFile(file, store).metadata(), file);
    return splitAtOffsets(
      file,
      splitSize,
      groups.map(({ offset }) => offset),
    );
  },

  async *read(split, { store, conf }) {
    const file = new ParquetFile(split, store);
    const metadata = await file.metadata();
    const columns = projectionOf(conf, metadata, split.path);
    for (const group of groupsOf(metadata, split)) {
      if (group.offset < split.start || group.offset >= split.end) continue;
      yield* batchesOf(
        split.path,
        group,
        columns,
        await file.columns(
          metadata,
          group,
          columns.map(({ name }) => name),
        ),
      );
    }
  },
};

/** The groups that have rows, in the order in which they lie in the file. */
function groupsOf({ row_groups, num_rows }: FileMetaData, file: InputFile): Group[] {
  const fault = (reason: string) => damaged({ path: file.path, format: "Parquet" }, reason);
  let firstRow = 0;
  const groups = row_groups.map(({ columns, num_rows: rows }) => {
    const first = columns[0]?.meta_data;
    const offset = first ? rangeOf(first).start : Number.NaN;
    const group = { offset, firstRow, rows: Number(rows), columns };
    firstRow += group.rows;
    if (group.rows === 0 || (group.rows > 0 && offset >= 0 && offset < file.size)) return group;
    throw fault("a row group lies outside it");
  });
  if (firstRow !== Number(num_rows)) throw fault("its row groups do not add up");
  return groups.filter(({ rows }) => rows > 0).sort((a, b) => a.offset - b.offset);
}

function projectionOf(conf: Configuration, metadata: FileMetaData, path: string): Column[] {
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  const wanted: Column[] =
    columnsOf(conf, INPUT_COLUMNS) ?? (readSchemaNames(conf) ?? names).map((name) => ({ name, isOptional: false }));
  const missing = wanted.find(({ name, isOptional }) => !isOptional && !names.includes(name));
  if (missing) throw new UserError(`${path} has no column "${missing.name}". It has ${names.join(", ")}.`);
  return wanted;
}

/** The top-level fields of `message m { required int32 a; optional group b { … } }`. */
function readSchemaNames(conf: Configuration): string[] | undefined {
  let body = /\{(.*)\}/s.exec(conf.get("parquet.read.schema") ?? "")?.[1];
  if (body === undefined) return undefined;
  while (/\{[^{}]*\}/.test(body)) body = body.replace(/\{[^{}]*\}/g, ";");
  return Array.from(
    body.replace(/\([^;]*?\)+/g, "").matchAll(/(?:required|optional|repeated)\s+\w+\s+([^\s;=]+)/gi),
    (match) => match[1]!,
  );
}

function* batchesOf(
  path: string,
  { offset, rows }: Group,
  columns: Column[],
  data: Map<string, DecodedArray[]>,
): Generator<RecordBatch> {
  const blank: Row = Object.fromEntries(columns.map(({ name }) => [name, null]));
  const cursors = columns.flatMap((column) => {
    const pages = data.get(column.name);
    return pages ? [{ column, pages, page: 0, at: 0 }] : [];
  });
  for (let first = 0; first < rows; first += BATCH_ROWS) {
    const values = Array.from({ length: Math.min(BATCH_ROWS, rows - first) }, () => ({ ...blank }));
    for (const cursor of cursors) {
      for (const row of values) {
        for (; cursor.at === cursor.pages[cursor.page]!.length; cursor.page++) cursor.at = 0;
        row[cursor.column.name] = asDeclared(plain(cursor.pages[cursor.page]![cursor.at++]), cursor.column, path);
      }
    }
    const resumeAt = first + values.length === rows ? offset + 1 : undefined;
    yield { kind: "records", count: values.length, values, offsets: values.map(() => offset), resumeAt };
  }
}
