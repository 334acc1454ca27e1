import {
  type AsyncBuffer,
  type ColumnMetaData,
  type DecodedArray,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  type RowGroup,
} from "hyparquet";
import type { Store } from "../../store/store.ts";
import type { InputFile } from "../format.ts";
import { damaged } from "../parsing.ts";
import { PAGE_CODECS } from "./codecs.ts";
import { checkPages, rangeOf } from "./pages.ts";
import { PARSERS } from "./values.ts";

const FIRST_FOOTER_BYTES = 64 << 10;

export interface Group {
  offset: number;
  firstRow: number;
  rows: number;
  columns: RowGroup["columns"];
}

/** Lets hyparquet read from the store, and tells the store's faults from the file's. */
export class ParquetFile implements AsyncBuffer {
  readonly byteLength: number;
  readonly #file: InputFile;
  readonly #store: Store;
  #storeFault: unknown;
  /** The columns being read, which are checked as their bytes pass. */
  #wanted: ColumnMetaData[] = [];

  constructor(file: InputFile, store: Store) {
    this.byteLength = file.size;
    this.#file = file;
    this.#store = store;
  }

  slice(start: number, end = this.byteLength): Promise<ArrayBuffer> {
    const bytes = this.#fetch(start, end);
    // hyparquet fetches ahead, and after one fault does not wait for the rest.
    bytes.catch(() => {});
    return bytes;
  }

  async #fetch(start: number, end: number): Promise<ArrayBuffer> {
    if (!(start >= 0 && start <= end && end <= this.byteLength)) throw new Error("it points outside itself");
    const bytes = new Uint8Array(end - start);
    let filled = 0;
    try {
      for await (const chunk of this.#store.read(this.#file.path, { start, end, version: this.#file.version })) {
        bytes.set(chunk, filled);
        filled += chunk.length;
      }
    } catch (error) {
      this.#storeFault = error;
      throw error;
    }
    for (const column of this.#wanted) {
      const range = rangeOf(column);
      if (range.start >= start && range.end <= end)
        checkPages(bytes.subarray(range.start - start, range.end - start), column);
    }
    return bytes.buffer;
  }

  metadata(): Promise<FileMetaData> {
    return this.#blaming(parquetMetadataAsync(this, { initialFetchSize: FIRST_FOOTER_BYTES }));
  }

  /** The decoded pages of each wanted column that the file has. */
  async columns(metadata: FileMetaData, group: Group, wanted: string[]): Promise<Map<string, DecodedArray[]>> {
    const stored = group.columns.flatMap(({ meta_data }) =>
      meta_data && wanted.includes(meta_data.path_in_schema[0]!) ? [meta_data] : [],
    );
    this.#wanted = stored;
    const data = new Map(stored.map(({ path_in_schema }): [string, DecodedArray[]] => [path_in_schema[0]!, []]));
    const codecs = [...new Set(stored.map(({ codec }) => codec))];
    const decompressors = await Promise.all(
      codecs.map(async (name) => [name, (await PAGE_CODECS[name]?.())?.decompress]),
    );
    const reading = parquetRead({
      file: this,
      metadata,
      columns: [...data.keys()],
      rowStart: group.firstRow,
      rowEnd: group.firstRow + group.rows,
      compressors: Object.fromEntries(decompressors),
      parsers: PARSERS,
      onChunk: ({ columnName, columnData }) => data.get(columnName)?.push(columnData),
    });
    await this.#blaming(reading.then(() => checkRows(data, group.rows)));
    return data;
  }

  #blaming<Result>(operation: Promise<Result>): Promise<Result> {
    return operation.catch((error) => {
      throw this.#storeFault ?? damaged({ path: this.#file.path, format: "Parquet" }, error);
    });
  }
}

function checkRows(data: Map<string, DecodedArray[]>, rows: number): void {
  for (const [name, pages] of data) {
    const found = pages.reduce((sum, { length }) => sum + length, 0);
    if (found !== rows) throw new Error(`the column ${name} has ${found} values in a group of ${rows} rows`);
  }
}
