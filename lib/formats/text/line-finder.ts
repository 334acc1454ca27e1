const LF = 0x0a;
const CR = 0x0d;

/** Finds the lines of a buffer. They end at LF, CRLF or a lone CR, or else at a delimiter of the job's choosing. */
export class LineFinder {
  starts = new Int32Array(1024);
  ends = new Int32Array(1024);
  count = 0;
  /** How many bytes it can take to recognise the end of a line. */
  readonly width: number;
  readonly #delimiter: Buffer | undefined;

  constructor(delimiter?: Buffer) {
    this.#delimiter = delimiter;
    this.width = delimiter?.length ?? 2;
  }

  /**
   * Finds up to `most` whole lines, starting at `from`, and returns where the next one begins. A CR at the very end
   * ends no line yet, since an LF may follow.
   */
  find(bytes: Buffer, from: number, most = Infinity): number {
    this.count = 0;
    return this.#delimiter
      ? this.#findDelimited(bytes, from, most, this.#delimiter)
      : this.#findPlain(bytes, from, most);
  }

  /** The length of a file's last line, of which `find` found no end. */
  lastLength(line: Buffer): number {
    return !this.#delimiter && line.at(-1) === CR ? line.length - 1 : line.length;
  }

  add(start: number, end: number): void {
    if (this.count === this.starts.length) {
      this.starts = doubled(this.starts);
      this.ends = doubled(this.ends);
    }
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  // Each search is native, and is repeated only once its find is passed: most chunks are searched for CR just once.
  #findPlain(bytes: Buffer, from: number, most: number): number {
    const { length } = bytes;
    let start = from;
    let lf = -1;
    let cr = -1;
    while (this.count < most) {
      if (lf < start) lf = indexOrLength(bytes, LF, start);
      if (cr < start) cr = indexOrLength(bytes, CR, start);
      if (lf < cr) {
        this.add(start, lf);
        start = lf + 1;
      } else if (cr < length - 1) {
        this.add(start, cr);
        start = lf === cr + 1 ? cr + 2 : cr + 1;
      } else break;
    }
    return start;
  }

  #findDelimited(bytes: Buffer, from: number, most: number, delimiter: Buffer): number {
    let start = from;
    while (this.count < most) {
      const end = bytes.indexOf(delimiter, start);
      if (end < 0) break;
      this.add(start, end);
      start = end + delimiter.length;
    }
    return start;
  }
}

function indexOrLength(bytes: Buffer, byte: number, from: number): number {
  const index = bytes.indexOf(byte, from);
  return index < 0 ? bytes.length : index;
}

function doubled(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}
