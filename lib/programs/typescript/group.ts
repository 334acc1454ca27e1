import { readLength, sizeOfLength } from "../../bytes.ts";
import { UserError } from "../../errors.ts";
import { Spool } from "../../store/spool.ts";
import { Encoder } from "./encoder.ts";

const IN_MEMORY = { values: 1 << 14, bytes: 1 << 20 };
const CHUNK_BYTES = 256 << 10;

/**
 * The values of one key. `reduce` walks them without waiting, so they must be at hand: the first few decoded, and the
 * rest as bytes, which overflow to local disk.
 */
export class Group {
  #values: unknown[] = [];
  #bytes = 0;
  readonly #overflow = new Encoder();
  readonly #spool = new Spool(8 << 20);

  constructor(
    private readonly decode: (bytes: Buffer, start: number, end: number) => unknown,
    private readonly beat: () => void,
  ) {}

  add(bytes: Buffer, start: number, end: number): void {
    if (this.#values.length < IN_MEMORY.values && this.#bytes < IN_MEMORY.bytes) {
      this.#values.push(this.decode(bytes, start, end));
      this.#bytes += end - start;
      return;
    }
    const out = this.#overflow;
    out.length(end - start);
    out.reserve(end - start);
    for (let at = start; at < end; at++) out.bytes[out.end++] = bytes[at]!;
    if (out.end >= CHUNK_BYTES) this.#pushOverflow();
  }

  /** Good until `clear`. */
  values(): Iterable<unknown> {
    if (this.#overflow.end > 0) this.#pushOverflow();
    return new OnePass(this.#spool.isEmpty ? this.#values.values() : this.#allValues(this.#values));
  }

  clear(): void {
    this.#values = [];
    this.#bytes = 0;
    if (!this.#spool.isEmpty) this.#spool.clear();
  }

  #pushOverflow(): void {
    this.#spool.push(Buffer.from(this.#overflow.bytes.subarray(0, this.#overflow.end)));
    this.#overflow.end = 0;
  }

  *#allValues(first: unknown[]): Generator<unknown> {
    yield* first;
    for (const chunk of this.#spool.drain()) {
      this.beat();
      for (let at = 0; at < chunk.length; ) {
        const length = readLength(chunk, at);
        at += sizeOfLength(length) + length;
        yield this.decode(chunk, at - length, at);
      }
    }
  }
}

/** An iterator that throws at a second pass, where the language's own would seem empty. */
class OnePass {
  #isUsed = false;

  constructor(private readonly values: IterableIterator<unknown>) {}

  [Symbol.iterator](): Iterator<unknown> {
    this.#checkUnused();
    this.#isUsed = true;
    return this.values;
  }

  next(): IteratorResult<unknown> {
    this.#checkUnused();
    const next = this.values.next();
    this.#isUsed = next.done === true;
    return next;
  }

  #checkUnused(): void {
    if (!this.#isUsed) return;
    throw new UserError(
      "reduce read its values a second time, but they can be read once. Do all the work in one loop, or if they fit " +
        "in memory, copy them first: const all = [...values].",
    );
  }
}

// Where Node has iterator helpers, such as `values.toArray()`, they come from here.
Object.setPrototypeOf(OnePass.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
