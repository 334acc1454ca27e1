import { bufferOf, textOf } from "../datum-text.ts";
import type { Datum, OutputFormat } from "../format.ts";
import { cellsOf, columnsOf, isRow, OUTPUT_COLUMNS, rowWriter } from "../rows.ts";
import { openTextFile } from "../text/output.ts";
import { dialectOf, quoted } from "./fields.ts";

/** An object's fields go in the job's columns, or else in those of the first. A list is a line's fields as they are. */
export const csvOutput: OutputFormat = {
  check(conf) {
    dialectOf(conf, "output");
    columnsOf(conf, OUTPUT_COLUMNS);
  },

  async open(push, conf) {
    const { separator, hasHeader } = dialectOf(conf, "output");
    const out = await openTextFile(push, conf);
    // A lone empty field is quoted, or its line would be blank.
    const writeLine = (cells: Datum[]) =>
      out.text(`${cells.map((cell) => fieldOf(cell, separator)).join(separator) || '""'}\n`);
    const begin = (names: string[]) => {
      if (hasHeader) writeLine(names);
      return new Set(names);
    };
    const declared = columnsOf(conf, OUTPUT_COLUMNS)?.map(({ name }) => name);
    let names = declared && begin(declared);

    function write(row: Datum): void {
      if (isRow(row)) {
        names ??= begin(Object.keys(row));
        writeLine(cellsOf(row, names));
      } else writeLine(Array.isArray(row) ? row : [row]);
    }
    return rowWriter(write, () => out.finish());
  },
};

function fieldOf(cell: Datum, separator: string): string {
  const text = cell instanceof Uint8Array ? bufferOf(cell).toString("base64") : textOf(cell ?? "");
  return /["\r\n]/.test(text) || text.includes(separator) ? quoted(text) : text;
}
