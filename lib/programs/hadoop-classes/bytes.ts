// Searching and building records, with no object or native call for each.
import { copyBytes, ViewCache, viewOf } from "../../bytes.ts";

/** Where `needle` first lies wholly within `start` to `end`, or -1. Buffer's indexOf has no end, and costs more. */
export function findBytes(needle: Buffer, bytes: Buffer, start: number, end: number): number {
  const first = needle[0];
  for (let at = start, last = end - needle.length; at <= last; at++) {
    if (bytes[at] !== first) continue;
    let matched = 1;
    while (matched < needle.length && bytes[at + matched] === needle[matched]) matched++;
    if (matched === needle.length) return at;
  }
  return -1;
}

/** A growing buffer, to build records in. `bytes` may be replaced by any append. */
export class ByteBuilder {
  bytes = Buffer.allocUnsafeSlow(1 << 12);
  length = 0;
  #view = viewOf(this.bytes);
  readonly #sources = new ViewCache();

  /** Adds `count` bytes for the caller to fill, and returns where they start. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length, 2 * this.bytes.length));
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
      this.#view = viewOf(larger);
    }
    return start;
  }

  append(bytes: Buffer, start = 0, end = bytes.length): void {
    const at = this.extend(end - start);
    copyBytes(this.#sources.of(bytes), start, end, this.#view, at);
  }

  appendByte(byte: number): void {
    const at = this.extend(1);
    this.bytes[at] = byte;
  }

  appendInt32(value: number): void {
    const at = this.extend(4);
    this.#view.setInt32(at, value);
  }

  appendText(text: string): void {
    const at = this.extend(Buffer.byteLength(text));
    this.bytes.write(text, at);
  }

  /** Appends text with U+FFFD for what is not UTF-8, as happens to a Text that passes through a Java String. */
  appendAsJavaReadsIt(bytes: Buffer, start: number, end: number): void {
    let at = start;
    while (at < end && bytes[at]! < 0x80) at++;
    if (at === end) this.append(bytes, start, end);
    else this.appendText(bytes.toString("utf8", start, end));
  }

  /** Flips every bit from `start` on, which reverses the order of what lies there. */
  invertFrom(start: number): void {
    for (let at = start; at < this.length; at++) this.bytes[at]! ^= 0xff;
  }
}
