import { copyBytes, ViewCache, viewOf } from "../bytes.ts";

import { encodeText } from "./text/utf8.ts";

const CHUNK_BYTES = 1 << 20;

/** Below this length a loop beats the cost of calling native code. */
const SHORT = 48;

/** Gathers small writes into chunks of about a megabyte, and hands each to `push`. */
export class ChunkWriter {
  readonly #push: (chunk: Uint8Array) => void;
  readonly #end: (() => void) | undefined;
  #chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  #view = viewOf(this.#chunk);
  readonly #views = new ViewCache();
  #used = 0;
  #pushed = 0;

  constructor(push: (chunk: Uint8Array) => void, end?: () => void) {
    this.#push = push;
    this.#end = end;
  }

  /** How many bytes have been written in all. */
  get written(): number {
    return this.#pushed + this.#used;
  }

  byte(value: number): void {
    this.#reserve(1);
    this.#chunk[this.#used++] = value;
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    this.#reserve(end - start);
    // A separator of one byte would cost the cache its view of the records round it.
    if (end - start === 1) this.#chunk[this.#used++] = source[start]!;
    else this.#used = copyBytes(this.#views.of(source), start, end, this.#view, this.#used);
  }

  /** Writes `text` as UTF-8. */
  text(text: string): void {
    this.#reserve(text.length < CHUNK_BYTES / 16 ? text.length * 3 : Buffer.byteLength(text));
    const chunk = this.#chunk;
    let copied = 0;
    if (text.length < SHORT) {
      for (; copied < text.length && text.charCodeAt(copied) < 0x80; copied++) {
        chunk[this.#used + copied] = text.charCodeAt(copied);
      }
    }
    this.#used = copied === text.length ? this.#used + copied : encodeText(text, chunk, this.#used);
  }

  /** Pushes what is left, and calls `end`. */
  finish(): void {
    this.#flush();
    this.#end?.();
  }

  #flush(): void {
    if (this.#used > 0) this.#push(this.#chunk.subarray(0, this.#used));
    this.#pushed += this.#used;
    this.#used = 0;
  }

  #reserve(length: number): void {
    if (this.#used + length <= this.#chunk.length) return;
    this.#flush();
    this.#chunk = Buffer.allocUnsafeSlow(Math.max(CHUNK_BYTES, length));
    this.#view = viewOf(this.#chunk);
  }
}
