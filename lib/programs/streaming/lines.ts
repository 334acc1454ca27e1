import { viewOf } from "../../bytes.ts";
import { ByteBuilder } from "../hadoop-classes/bytes.ts";

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;

/** `bytes` is only lent. `tab` is where the line's first tab is, or -1: finding it here saves a second pass. */
export type OnLine = (bytes: Buffer, start: number, end: number, tab: number) => void;

/** Cuts a program's output into lines, which end at LF, CRLF or a lone CR. */
export class LineCutter {
  readonly #unfinished = new ByteBuilder();
  #endedWithCR = false;

  constructor(private readonly onLine: OnLine) {}

  /** The length of the line that is not yet ended. */
  get waiting(): number {
    return this.#unfinished.length;
  }

  write(chunk: Buffer): void {
    const view = viewOf(chunk);
    const { length } = chunk;
    let start = this.#endedWithCR && chunk[0] === LF ? 1 : 0;
    let tab = -1;
    for (let at = skipText(view, start, length); at < length; at = skipText(view, at + 1, length)) {
      const byte = chunk[at];
      if (byte === TAB && tab < 0) tab = at;
      if (byte !== LF && byte !== CR) continue;
      if (this.#unfinished.length === 0) this.onLine(chunk, start, at, tab);
      else {
        this.#unfinished.append(chunk, start, at);
        this.end();
      }
      if (byte === CR && chunk[at + 1] === LF) at++;
      start = at + 1;
      tab = -1;
    }
    this.#unfinished.append(chunk, start);
    this.#endedWithCR = chunk.at(-1) === CR;
  }

  /** Gives out the unfinished line, if there is one. */
  end(): void {
    const { bytes, length } = this.#unfinished;
    this.#unfinished.length = 0;
    if (length > 0) this.onLine(bytes, 0, length, bytes.subarray(0, length).indexOf(TAB));
  }
}

/** Moves on to the next byte that is CR or lower, or to the last few. Testing four at a time saves a third. */
function skipText(view: DataView, start: number, end: number): number {
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    const low = (word - 0x0e0e0e0e) & ~word & 0x80808080;
    if (low !== 0) return at + ((31 - Math.clz32(low & -low)) >> 3);
  }
  return at;
}
