// Hadoop's TextOutputFormat: key, separator, value, line feed.

import type { Configuration } from "../../hadoop/configuration.ts";
import { ChunkWriter } from "../chunk-writer.ts";
import { outputCodecOf } from "../codecs/index.ts";
import { textOf } from "../datum-text.ts";
import type { Datum, OutputFormat, RecordWriter } from "../format.ts";

const LF = 0x0a;

export const textOutput: OutputFormat = {
  open: async (push, conf) =>
    new TextWriter(await openTextFile(push, conf), conf.get("mapreduce.output.textoutputformat.separator") ?? "\t"),
};

/** Gathers a file of text, and compresses it if the job says so. */
export async function openTextFile(push: (chunk: Uint8Array) => void, conf: Configuration): Promise<ChunkWriter> {
  const compressor = (await outputCodecOf(conf)?.load())?.compressor(push);
  return compressor ? new ChunkWriter(compressor.write, compressor.finish) : new ChunkWriter(push);
}

class TextWriter implements RecordWriter {
  readonly #out: ChunkWriter;
  readonly #separator: Buffer;

  constructor(out: ChunkWriter, separator: string) {
    this.#out = out;
    this.#separator = Buffer.from(separator);
  }

  write(key: Datum, value: Datum): void {
    if (key === null && value === null) return;
    if (key !== null) this.#writeKey(key);
    if (key !== null && value !== null) this.#out.bytes(this.#separator);
    if (value !== null) this.#out.text(textOf(value));
    this.#out.byte(LF);
  }

  writeText(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const out = this.#out;
    out.bytes(bytes, keyStart, keyEnd);
    if (valueStart >= 0) {
      out.bytes(this.#separator);
      out.bytes(bytes, valueStart, valueEnd);
    }
    out.byte(LF);
  }

  finish(): void {
    this.#out.finish();
  }

  /** The items of a tuple are fields of the line. */
  #writeKey(key: Datum): void {
    if (Array.isArray(key)) this.#out.text(key.map(textOf).join(this.#separator.toString()));
    else this.#out.text(textOf(key));
  }
}
