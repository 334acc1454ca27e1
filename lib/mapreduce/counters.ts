import { UserError } from "../errors.ts";
import type { Counters } from "./job.ts";

/** Hadoop stops at 120 unless told otherwise. This is high enough never to need telling. */
const MAX_COUNTERS = 10_000;

export class CounterSet {
  readonly #groups = new Map<string, Map<string, number>>();
  #size = 0;

  add(group: string, name: string, amount: number): void {
    let counts = this.#groups.get(group);
    if (!counts) {
      counts = new Map();
      this.#groups.set(group, counts);
    }
    const count = counts.get(name);
    if (count === undefined && ++this.#size > MAX_COUNTERS) {
      throw new UserError(`Too many counters: "${name}" in "${group}" is past the limit of ${MAX_COUNTERS}.`);
    }
    counts.set(name, (count ?? 0) + amount);
  }

  addAll(counters: Counters): this {
    for (const [group, counts] of Object.entries(counters)) {
      for (const [name, count] of Object.entries(counts)) this.add(group, name, count);
    }
    return this;
  }

  /** Sets those of `counts` that nobody has counted yet. */
  supply(group: string, counts: Record<string, number>): void {
    for (const [name, count] of Object.entries(counts)) {
      if (!this.#groups.get(group)?.has(name)) this.add(group, name, count);
    }
  }

  toJSON(): Counters {
    return Object.fromEntries([...this.#groups].map(([group, counts]) => [group, Object.fromEntries(counts)]));
  }
}
