// The outbox of a process that goes on running. It delivers in the background, in order for each receiver.
import { messageOf } from "../../errors.ts";
import { type Notice, type Outbox, receiverOf } from "./notification.ts";

const MAX_WAITING = 10_000;

interface Patience {
  /** Before each retry. */
  pauses: number[];
  /** For each answer, once the process wants to end. */
  onClose: number;
}

const USUAL_PATIENCE: Patience = { pauses: [2_000, 20_000, 160_000], onClose: 2_000 };

interface Parcel {
  notice: Notice;
  failures: number;
}

/** What one receiver has still to get. */
interface Lane {
  parcels: Parcel[];
  controller: AbortController;
  /** Runs only while closing. */
  timeLimit?: NodeJS.Timeout;
  emptied?: Promise<void>;
}

export class Courier implements Outbox {
  readonly settings = {};
  readonly #lanes = new Map<string, Lane>();
  readonly #retries = new Map<NodeJS.Timeout, Parcel>();
  #isClosing = false;

  constructor(
    private readonly warn = (message: string) => console.error(`windrow: ${message}`),
    private readonly patience = USUAL_PATIENCE,
  ) {}

  async send(notices: Notice[]): Promise<void> {
    for (const notice of notices) this.#enqueue({ notice, failures: 0 });
  }

  /** Waits for the receivers that answer, and gives up on each of the others at its first failure. */
  async close(): Promise<void> {
    this.#isClosing = true;
    for (const [timer, parcel] of this.#retries) {
      clearTimeout(timer);
      this.#enqueue(parcel);
    }
    this.#retries.clear();
    for (const lane of this.#lanes.values()) this.#hurry(lane);
    await Promise.all([...this.#lanes.values()].map(({ emptied }) => emptied));
  }

  #enqueue(parcel: Parcel): void {
    const receiver = receiverOf(parcel.notice);
    const lane = this.#lanes.get(receiver) ?? { parcels: [], controller: new AbortController() };
    this.#lanes.set(receiver, lane);
    if (lane.parcels.length < MAX_WAITING) lane.parcels.push(parcel);
    else this.warn(`A notification was dropped, since ${MAX_WAITING} are waiting for ${receiver}.`);
    lane.emptied ??= this.#empty(receiver, lane);
  }

  async #empty(receiver: string, lane: Lane): Promise<void> {
    const { deliver } = await import("./deliver.ts");
    for (let parcel = lane.parcels.shift(); parcel; parcel = lane.parcels.shift()) {
      if (this.#isClosing) this.#hurry(lane);
      try {
        await deliver(parcel.notice, lane.controller.signal);
      } catch (error) {
        this.#afterFailure(lane, parcel, messageOf(error));
      }
    }
    clearTimeout(lane.timeLimit);
    this.#lanes.delete(receiver);
  }

  #hurry(lane: Lane): void {
    clearTimeout(lane.timeLimit);
    lane.timeLimit = setTimeout(() => lane.controller.abort(), this.patience.onClose);
  }

  #afterFailure(lane: Lane, { notice, failures }: Parcel, reason: string): void {
    const pause = this.patience.pauses[failures];
    if (this.#isClosing || pause === undefined) {
      const dropped = this.#isClosing ? lane.parcels.splice(0).length : 0;
      this.warn(dropped > 0 ? `${reason} Its other ${dropped} are dropped.` : reason);
      return;
    }
    const parcel = { notice, failures: failures + 1 };
    const timer = setTimeout(() => {
      this.#retries.delete(timer);
      this.#enqueue(parcel);
    }, pause);
    this.#retries.set(timer, parcel);
  }
}
