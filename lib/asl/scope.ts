// The states of one machine, or of one branch of a Parallel: no transition leaves them.
import type { State, StateMachine } from "./asl.ts";

const MAX_NAME_LENGTH = 80;

/** Hands out state names, which must be unique in the whole machine. */
export class StateNames {
  readonly #taken = new Set<string>();
  readonly #copies = new Map<string, number>();

  get count(): number {
    return this.#taken.size;
  }

  /** `node`, or `node: role`, cut to length and numbered if it has been taken. */
  take(node: string, role?: string): string {
    const ending = role ? `: ${role}` : "";
    const key = node.slice(0, MAX_NAME_LENGTH) + ending;
    for (let copy = (this.#copies.get(key) ?? 0) + 1; ; copy++) {
      const suffix = copy === 1 ? ending : `${ending} (${copy})`;
      const name = node.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
      if (this.#taken.has(name)) continue;
      this.#taken.add(name);
      this.#copies.set(key, copy);
      return name;
    }
  }
}

export class Scope {
  readonly #states = new Map<string, State>();
  readonly #named = new Map<string, string>();
  readonly #unbuilt: (() => void)[] = [];

  constructor(readonly names: StateNames) {}

  /**
   * The name of the one state for `node` and `role` in this scope. Only states that something leads to are built,
   * since Step Functions refuses a definition with any other.
   */
  state(node: string, role: string | undefined, build: (name: string) => State): string {
    const key = `${node}:${role ?? ""}`;
    const known = this.#named.get(key);
    if (known) return known;
    const name = this.names.take(node, role);
    this.#named.set(key, name);
    this.#unbuilt.push(() => this.#states.set(name, build(name)));
    return name;
  }

  /** Builds every state that `start` leads to. */
  finish(start: string): StateMachine {
    for (const build of this.#unbuilt) build();
    return { StartAt: start, States: Object.fromEntries(this.#states) };
  }
}
