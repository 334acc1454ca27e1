const BEAT = 0;
const STOP_SOON = 1;

/**
 * What a task and its supervisor tell each other. It lives in shared memory, so it works while the task's thread is
 * busy, and is cheap enough to use once a record.
 */
export class Heartbeat {
  readonly #flags: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(8)) {
    this.#flags = new Int32Array(memory);
  }

  /** The task shows that it is alive, and learns whether its time is nearly up. */
  beat(): boolean {
    this.#flags[BEAT] = 1;
    return this.#flags[STOP_SOON] === 1;
  }

  /** Whether the task has beaten since the supervisor last asked. */
  hasBeaten(): boolean {
    return Atomics.exchange(this.#flags, BEAT, 0) === 1;
  }

  askToStop(): void {
    Atomics.store(this.#flags, STOP_SOON, 1);
  }
}
