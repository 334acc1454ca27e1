import type { Plan } from "../../mapreduce/state.ts";

interface Line {
  running: number;
  waiting: (() => void)[];
}

/** Shares each queue's cap between all the jobs of a process. Tasks go through in the order in which they came. */
export class QueueGate {
  readonly #lines = new Map<string, Line>();

  async pass<Result>(queue: Plan["queue"], signal: AbortSignal, task: () => Promise<Result>): Promise<Result> {
    if (!queue) return task();
    const line = this.#lines.get(queue.name) ?? { running: 0, waiting: [] };
    this.#lines.set(queue.name, line);
    if (line.running < queue.cap) line.running++;
    else await turnIn(line, signal);
    try {
      return await task();
    } finally {
      const next = line.waiting.shift();
      if (next) next();
      else line.running--;
    }
  }
}

/** A task whose run is killed leaves the line at once, so that the kill need not wait for other jobs. */
function turnIn({ waiting }: Line, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const leave = () => {
      waiting.splice(waiting.indexOf(enter), 1);
      reject(signal.reason);
    };
    const enter = () => {
      signal.removeEventListener("abort", leave);
      resolve();
    };
    signal.addEventListener("abort", leave);
    waiting.push(enter);
  });
}
