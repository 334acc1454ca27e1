// Waiting: for a turn, for the sockets, and for a request that may have stalled.
import { setImmediate } from "node:timers/promises";

const TICKS = 10;

/**
 * Sockets are served only between callbacks. A caller that computes, and awaits only what is ready, never ends its
 * callback: without this, the network would stand still until the caller ran out of bytes or of room.
 */
export const letSocketsRun = (): Promise<void> => setImmediate();

export interface Watchdog {
  /** Starts the wait afresh. */
  reset(): void;
  stop(): void;
}

/**
 * Calls `bark` after `milliseconds` with no reset. It counts ticks rather than reading the clock: while a user's function
 * holds the thread, no socket is read, and that is no fault of the network.
 */
export function watchdog(milliseconds: number, bark: () => void): Watchdog {
  let ticks = 0;
  const timer = setInterval(() => {
    if (++ticks === TICKS) bark();
  }, milliseconds / TICKS);
  return {
    reset() {
      ticks = 0;
    },
    stop: () => clearInterval(timer),
  };
}

/** Lets a limited number of callers work at once, in the order that they came. */
export class Turns {
  #free: number;
  readonly #waiting: (() => void)[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  async take<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}
