import { ByteBuilder } from "../library/bytes.ts";

const LF = 0x0a;
const CR = 0x0d;

/** Cuts a program's output into lines, which end at LF, CRLF or a lone CR. `onLine` is only lent its bytes. */
export class LineCutter {
  readonly #unfinished = new ByteBuilder();
  #endedWithCR = false;

  constructor(private readonly onLine: (bytes: Buffer, start: number, end: number) => void) {}

  /** The length of the line that is not yet ended. */
  get waiting(): number {
    return this.#unfinished.length;
  }

  write(chunk: Buffer): void {
    let start = this.#endedWithCR && chunk[0] === LF ? 1 : 0;
    for (let at = start; at < chunk.length; at++) {
      const byte = chunk[at]!;
      if (byte > CR || (byte !== LF && byte !== CR)) continue;
      if (this.#unfinished.length === 0) this.onLine(chunk, start, at);
      else {
        this.#unfinished.append(chunk, start, at);
        this.end();
      }
      if (byte === CR && chunk[at + 1] === LF) at++;
      start = at + 1;
    }
    this.#unfinished.append(chunk, start);
    this.#endedWithCR = chunk.at(-1) === CR;
  }

  /** Gives out the unfinished line, if there is one. */
  end(): void {
    const { bytes, length } = this.#unfinished;
    this.#unfinished.length = 0;
    if (length > 0) this.onLine(bytes, 0, length);
  }
}
