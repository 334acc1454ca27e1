// Reads a range as a series of blocks. Each block is drained into memory as fast as it comes, so a slow consumer holds
// no socket; what bounds memory is how many blocks are asked for ahead of it.
import { type ByteRange, changed, gone } from "../store.ts";
import type { Connection } from "./connection.ts";
import { Download, type Pin } from "./download.ts";
import { headObject } from "./listing.ts";
import { letSocketsRun, watchdog } from "./waiting.ts";

const MIB = 1 << 20;
/** A range up to this size is one block. */
const LARGEST_BLOCK = 4 * MIB;
const SMALLEST_BLOCK = MIB;
const CHUNK_BYTES = MIB / 2;
const MOST_AHEAD = 32 * MIB;
/** Shared out among all the open reads. */
const MOST_AHEAD_IN_ALL = 64 * MIB;

/**
 * How far past its consumer a long read may fetch, and in what blocks. It starts small and grows with what has been
 * consumed, so that the first bytes come soon and a read that stops early has wasted little. Blocks grow even
 * when many reads are open: smaller ones would take a large merge past the rate of requests that S3 allows.
 */
function readAhead(consumed: number, openReads: number): { bytes: number; blockSize: number } {
  const share = Math.floor(MOST_AHEAD_IN_ALL / openReads);
  const bytes = Math.max(SMALLEST_BLOCK, Math.min(2 * MIB + 2 * consumed, MOST_AHEAD, share));
  return { bytes, blockSize: Math.max(SMALLEST_BLOCK, Math.min(Math.floor(consumed / 2), LARGEST_BLOCK)) };
}

export class Reader {
  readonly #connection: Connection;
  readonly #hedger: Hedger;
  #openReads = 0;

  constructor(connection: Connection) {
    this.#connection = connection;
    this.#hedger = new Hedger(connection.timing.hedgeMs);
  }

  async *read(path: string, { start, end, version }: ByteRange): AsyncGenerator<Buffer> {
    const pin = { path, version };
    if (start >= end) return await this.#checkUnchanged(pin);
    const stop = new AbortController();
    const blocks: Promise<Buffer>[] = [];
    let [consumed, requested] = [start, start];

    const requestMore = () => {
      const { bytes, blockSize } = readAhead(consumed - start, this.#openReads);
      const size = end - start <= LARGEST_BLOCK ? LARGEST_BLOCK : blockSize;
      while (requested < end && (blocks.length === 0 || requested + size - consumed <= bytes)) {
        const until = Math.min(requested + size, end);
        blocks.push(this.#fetchBlock(pin, requested, until, stop.signal));
        requested = until;
      }
    };

    this.#openReads++;
    try {
      requestMore();
      for (let next = blocks.shift(); next; next = blocks.shift()) {
        const block = await next;
        consumed += block.length;
        requestMore();
        for (let offset = 0; offset < block.length; offset += CHUNK_BYTES) {
          if (blocks.length > 0) await letSocketsRun();
          yield block.subarray(offset, offset + CHUNK_BYTES);
        }
      }
    } finally {
      this.#openReads--;
      stop.abort();
    }
  }

  #fetchBlock(pin: Pin, start: number, end: number, stop: AbortSignal): Promise<Buffer> {
    const download = new Download(this.#connection, pin, start, end);
    const block = this.#hedger.race(end - start, (over) => download.fetch(AbortSignal.any([stop, over])));
    // A failure is reported when the consumer gets as far as this block.
    block.catch(() => {});
    return block;
  }

  /** S3 has no empty range. */
  async #checkUnchanged({ path, version }: Pin): Promise<void> {
    const file = await headObject(this.#connection, path);
    if (!file) throw gone(path);
    if (version !== undefined && file.version !== version) throw changed(path);
  }
}

const SAMPLES = 32;
const TIMES_THE_USUAL = 4;
/** When the link itself is slow, every read is, and more requests would only make it worse. */
const HEDGES_AT_ONCE = 2;
/** A request's delay costs about as much time as moving this many bytes. */
const BYTES_PER_REQUEST = 1 << 20;

export class Hedger {
  readonly #leastMs: number;
  /** Milliseconds a byte, of the latest reads. */
  readonly #paces: number[] = [];
  #hedges = 0;

  constructor(leastMs: number) {
    this.#leastMs = leastMs;
  }

  /**
   * Calls `fetch`, and calls it once more if that takes much longer than reads of `bytes` have lately. The first call
   * to end decides the outcome, and the signal then stops the other.
   */
  async race<Result>(bytes: number, fetch: (over: AbortSignal) => Promise<Result>): Promise<Result> {
    const weight = bytes + BYTES_PER_REQUEST;
    const started = performance.now();
    const over = new AbortController();
    const result = await new Promise<Result>((resolve, reject) => {
      const watch = watchdog(Math.max(this.#leastMs, TIMES_THE_USUAL * this.#usualPace() * weight), () => {
        if (this.#hedges >= HEDGES_AT_ONCE) return watch.reset();
        this.#hedges++;
        fetch(over.signal)
          .then(resolve, reject)
          .finally(() => this.#hedges--);
      });
      over.signal.addEventListener("abort", watch.stop);
      fetch(over.signal).then(resolve, reject);
    }).finally(() => over.abort());
    if (this.#paces.push((performance.now() - started) / weight) > SAMPLES) this.#paces.shift();
    return result;
  }

  #usualPace(): number {
    return this.#paces.toSorted((a, b) => a - b)[this.#paces.length >> 1] ?? this.#leastMs / BYTES_PER_REQUEST;
  }
}
