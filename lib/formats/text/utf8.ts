// UTF-8 that loses nothing. A byte that is not UTF-8 becomes one of the lone surrogates U+DC80 to U+DCFF, which no
// valid text holds, and turns back into that byte when the string is written.
import { isAscii, isUtf8 } from "node:buffer";
import type { LineBatch } from "../format.ts";

const ESCAPE = 0xdc00;
const ESCAPED = /([\udc80-\udcff])/u;

export function decodeText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return text.includes("\ufffd") ? decodeEscaping(bytes.subarray(start, end)) : text;
}

/** The lines of a batch as strings. */
export class LineTexts {
  /** The whole batch as one string, when it is all ASCII: a slice of it is far cheaper than decoding a line. */
  readonly #ascii: string | undefined;

  constructor(private readonly batch: LineBatch) {
    const bytes = batch.bytes.subarray(batch.starts[0], batch.ends[batch.count - 1]);
    this.#ascii = isAscii(bytes) ? bytes.toString("latin1") : undefined;
  }

  at(index: number): string {
    const { bytes, starts, ends } = this.batch;
    if (this.#ascii === undefined) return decodeText(bytes, starts[index]!, ends[index]!);
    return this.#ascii.slice(starts[index]! - starts[0]!, ends[index]! - starts[0]!);
  }
}

function decodeEscaping(bytes: Buffer): string {
  const pieces: string[] = [];
  let validFrom = 0;
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at]!;
    const length = lead < 0x80 ? 1 : Math.clz32(~(lead << 24));
    if (lead < 0x80 || (length > 1 && isUtf8(bytes.subarray(at, at + length)))) {
      at += length;
    } else {
      pieces.push(bytes.toString("utf8", validFrom, at), String.fromCharCode(ESCAPE + lead));
      validFrom = ++at;
    }
  }
  return pieces.join("") + bytes.toString("utf8", validFrom);
}

/** Whether `text` holds bytes that are not UTF-8. */
export const hasEscapes = (text: string): boolean => !text.isWellFormed() && ESCAPED.test(text);

/** Writes `text` at `at`, where there must be room for three bytes a character. Returns where it ends. */
export function encodeText(text: string, bytes: Buffer, at: number): number {
  if (!hasEscapes(text)) return at + bytes.write(text, at);
  let end = at;
  text.split(ESCAPED).forEach((piece, index) => {
    if (index % 2 === 0) end += bytes.write(piece, end);
    else bytes[end++] = piece.charCodeAt(0) - ESCAPE;
  });
  return end;
}
