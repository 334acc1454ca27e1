import { Semaphore } from "../../concurrently.ts";
import type { Plan } from "../../mapreduce/state.ts";

/** Shares each queue's cap between all the jobs of a process. */
export class QueueGate {
  readonly #queues = new Map<string, Semaphore>();

  /** A task whose run is killed stops waiting at once, so that the kill need not wait for other jobs. */
  pass<Result>(queue: Plan["queue"], signal: AbortSignal, task: () => Promise<Result>): Promise<Result> {
    if (!queue) return task();
    const places = this.#queues.get(queue.name) ?? new Semaphore(queue.cap);
    this.#queues.set(queue.name, places);
    places.limit = queue.cap;
    return places.run(task, signal);
  }
}
