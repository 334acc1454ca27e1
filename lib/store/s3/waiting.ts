// Waiting: for the sockets, and for a request that may have stalled.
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
