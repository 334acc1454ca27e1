// The outbox of a process that goes on running. It delivers in the background, in order for each receiver.
import { messageOf } from "../../errors.ts";
import { type Notification, type Outbox, receiverOf } from "./notification.ts";

const MAX_WAITING = 10_000;

interface RetryDelays {
  /** Before each retry. */
  pauses: number[];
  /** For each answer, once the process wants to end. */
  onClose: number;
}

const DEFAULT_DELAYS: RetryDelays = { pauses: [2_000, 20_000, 160_000], onClose: 2_000 };

interface Delivery {
  notification: Notification;
  failures: number;
}

/** What one receiver has still to get. */
interface Lane {
  deliveries: Delivery[];
  controller: AbortController;
  /** Runs only while closing. */
  timeLimit?: NodeJS.Timeout;
  emptied?: Promise<void>;
}

export class LocalOutbox implements Outbox {
  readonly settings = {};
  readonly #lanes = new Map<string, Lane>();
  readonly #retries = new Map<NodeJS.Timeout, Delivery>();
  #isClosing = false;

  constructor(
    private readonly warn = (message: string) => console.error(`windrow: ${message}`),
    private readonly delays = DEFAULT_DELAYS,
  ) {}

  async send(notifications: Notification[]): Promise<void> {
    for (const notification of notifications) this.#enqueue({ notification, failures: 0 });
  }

  /** Waits for the receivers that answer, and gives up on each of the others at its first failure. */
  async close(): Promise<void> {
    this.#isClosing = true;
    for (const [timer, delivery] of this.#retries) {
      clearTimeout(timer);
      this.#enqueue(delivery);
    }
    this.#retries.clear();
    for (const lane of this.#lanes.values()) this.#hurry(lane);
    await Promise.all([...this.#lanes.values()].map(({ emptied }) => emptied));
  }

  #enqueue(delivery: Delivery): void {
    const receiver = receiverOf(delivery.notification);
    const lane = this.#lanes.get(receiver) ?? { deliveries: [], controller: new AbortController() };
    this.#lanes.set(receiver, lane);
    if (lane.deliveries.length < MAX_WAITING) lane.deliveries.push(delivery);
    else this.warn(`A notification was dropped, since ${MAX_WAITING} are waiting for ${receiver}.`);
    lane.emptied ??= this.#empty(receiver, lane);
  }

  async #empty(receiver: string, lane: Lane): Promise<void> {
    const { deliver } = await import("./deliver.ts");
    for (let delivery = lane.deliveries.shift(); delivery; delivery = lane.deliveries.shift()) {
      if (this.#isClosing) this.#hurry(lane);
      try {
        await deliver(delivery.notification, lane.controller.signal);
      } catch (error) {
        this.#afterFailure(lane, delivery, messageOf(error));
      }
    }
    clearTimeout(lane.timeLimit);
    this.#lanes.delete(receiver);
  }

  #hurry(lane: Lane): void {
    clearTimeout(lane.timeLimit);
    lane.timeLimit = setTimeout(() => lane.controller.abort(), this.delays.onClose);
  }

  #afterFailure(lane: Lane, { notification, failures }: Delivery, reason: string): void {
    const pause = this.delays.pauses[failures];
    if (this.#isClosing || pause === undefined) {
      const dropped = this.#isClosing ? lane.deliveries.splice(0).length : 0;
      this.warn(dropped > 0 ? `${reason} Its other ${dropped} are dropped.` : reason);
      return;
    }
    const delivery = { notification, failures: failures + 1 };
    const timer = setTimeout(() => {
      this.#retries.delete(timer);
      this.#enqueue(delivery);
    }, pause);
    this.#retries.set(timer, delivery);
  }
}
