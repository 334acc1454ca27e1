// Now and then S3 is slow over one request, while the same request sent again is quick.
import { watchdog } from "./waiting.ts";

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
