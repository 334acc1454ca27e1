// hyparquet believes a page's header and ignores its checksum, so a damaged one could be misread, or read for ever.
import { crc32 } from "node:zlib";
import type { ColumnMetaData } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";

export function rangeOf(column: ColumnMetaData): { start: number; end: number } {
  const start = Number(column.dictionary_page_offset || column.data_page_offset);
  return { start, end: start + Number(column.total_compressed_size) };
}

/** Throws unless the pages in `bytes`, one column of a row group, are whole and hold as many values as it says. */
export function checkPages(bytes: Uint8Array, column: ColumnMetaData): void {
  const fault = (what: string) =>
    new Error(`a page of the column ${column.path_in_schema.join(".")} has the wrong ${what}`);
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let left = Number(column.num_values);
  while (left > 0) {
    const header = parquetHeader(reader);
    const page = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    if (page.length !== header.compressed_page_size) throw fault("size");
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(page)) throw fault("checksum");
    const v2 = header.data_page_header_v2;
    const values = (header.data_page_header ?? v2)?.num_values ?? 0;
    const counts = v2 ? [v2.num_nulls, v2.definition_levels_byte_length, v2.repetition_levels_byte_length] : [];
    if (![values, ...counts].every((count) => Number.isInteger(count) && count >= 0) || values > left)
      throw fault("counts");
    left -= values;
    reader.offset += page.length;
  }
}
