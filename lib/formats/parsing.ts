// Binary formats are parsed by plain generators that pause when they run out of bytes. So one parser serves both a
// stream and a buffer, and a record costs no promise.
import { messageOf, UserError } from "../errors.ts";

/** No length in a file is believed beyond this, so a damaged one cannot exhaust memory. */
export const MAX_BLOCK_BYTES = 512 << 20;

const MORE = Symbol("more bytes");

/** Yields what it has parsed, and returns `Result`. Whatever it throws says how the file is damaged. */
export type Parser<Item, Result = void> = Generator<Item | typeof MORE, Result, void>;

export function checkedLength(length: number): number {
  if (length >= 0 && length <= MAX_BLOCK_BYTES) return length;
  throw new Error(`it gives a length of ${length} bytes, outside the limit of 512 MiB`);
}

/** The bytes that have arrived and are still to be parsed. Use its generators with `yield*`. */
export class Input {
  /** Where in the file the next byte is. */
  position: number;
  #bytes: Buffer = Buffer.alloc(0);
  #at = 0;
  #arrivals: Buffer[] = [];
  #available = 0;
  #ended = false;

  constructor(position = 0) {
    this.position = position;
  }

  /** Undefined marks the end of the file. */
  supply(chunk: Buffer | undefined): void {
    if (!chunk) this.#ended = true;
    else {
      this.#arrivals.push(chunk);
      this.#available += chunk.length;
    }
  }

  /** All the bytes at hand, without taking them: at least `least`, unless the file ends first. */
  *peek(least = 1): Parser<never, Buffer> {
    yield* this.#gather(least);
    return this.#bytes.subarray(this.#at);
  }

  /** Passes bytes that `peek` has shown. */
  skip(length: number): void {
    this.#at += length;
    this.#available -= length;
    this.position += length;
  }

  *take(length: number): Parser<never, Buffer> {
    if (this.#at + checkedLength(length) > this.#bytes.length) yield* this.#gather(length);
    if (this.#available < length) throw new Error("it ends too soon");
    this.skip(length);
    return this.#bytes.subarray(this.#at - length, this.#at);
  }

  *int32(): Parser<never, number> {
    return (yield* this.take(4)).readInt32BE();
  }

  *atEnd(): Parser<never, boolean> {
    if (this.#available === 0) yield* this.#gather(1);
    return this.#available === 0;
  }

  /** Moves on to the next `marker` that begins before `limit`, and says whether there is one. */
  *seek(marker: Buffer, limit: number): Parser<never, boolean> {
    while (this.position < limit) {
      const bytes = yield* this.peek(marker.length);
      if (bytes.length < marker.length) return false;
      const found = bytes.indexOf(marker);
      this.skip(found < 0 ? bytes.length - marker.length + 1 : found);
      if (found >= 0) return this.position < limit;
    }
    return false;
  }

  *#gather(least: number): Parser<never> {
    while (this.#available < least && !this.#ended) yield MORE;
    if (this.#at + least <= this.#bytes.length || this.#arrivals.length === 0) return;
    const pieces = [this.#bytes.subarray(this.#at), ...this.#arrivals].filter(({ length }) => length > 0);
    this.#bytes = pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
    this.#at = 0;
    this.#arrivals = [];
  }
}

/** What a parser is reading, for its messages, and where it starts. */
export interface Origin {
  path: string;
  /** Such as "gzip". */
  format: string;
  start?: number;
}

export function damaged({ path, format }: Origin, error: unknown): UserError {
  if (error instanceof UserError) return error;
  return new UserError(`${path} is damaged, or is not ${format} data: ${messageOf(error).replace(/\.$/, "")}.`);
}

export async function* parseStream<Item>(
  chunks: AsyncIterable<Buffer>,
  origin: Origin,
  parser: (input: Input) => Parser<Item>,
): AsyncGenerator<Item> {
  const input = new Input(origin.start);
  const steps = blaming(origin, parser(input));
  const source = chunks[Symbol.asyncIterator]();
  try {
    for (const step of steps) {
      if (step === MORE) input.supply((await source.next()).value);
      else yield step;
    }
  } finally {
    await source.return?.();
  }
}

/** Parses one thing, such as a header, and reads no further. */
export async function parseOne<Result>(
  chunks: AsyncIterable<Buffer>,
  origin: Origin,
  parser: (input: Input) => Parser<never, Result>,
): Promise<Result> {
  const results = parseStream(chunks, origin, function* (input) {
    yield yield* parser(input);
  });
  for await (const result of results) return result;
  throw new Error("A parser gave no result.");
}

export function parseBuffer<Item>(bytes: Buffer, parser: (input: Input) => Parser<Item>): Iterable<Item> {
  const input = new Input();
  input.supply(bytes);
  input.supply(undefined);
  // With the end already known, no parser asks for more.
  return parser(input) as Iterable<Item>;
}

function* blaming<Item>(origin: Origin, parser: Parser<Item>): Parser<Item> {
  try {
    yield* parser;
  } catch (error) {
    throw damaged(origin, error);
  }
}
