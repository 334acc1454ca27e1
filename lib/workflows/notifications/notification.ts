// A notification is one message for one receiver. It is plain data, so that another function can deliver it.
import * as v from "valibot";
import type { Properties } from "../../hadoop/configuration.ts";

export const Notification = v.variant("by", [
  v.object({ by: v.literal("callback"), url: v.string() }),
  v.object({ by: v.literal("eventbridge"), bus: v.string(), type: v.string(), detail: v.string() }),
  v.object({
    by: v.literal("stomp"),
    url: v.string(),
    topic: v.string(),
    headers: v.record(v.string(), v.string()),
    body: v.string(),
  }),
]);
export type Notification = v.InferOutput<typeof Notification>;
export type NotificationBy<Means extends Notification["by"]> = Extract<Notification, { by: Means }>;

/** Where an engine's notifications go out. */
export interface Outbox {
  /** Those of the installation, which win over a run's own. */
  readonly settings: Properties;
  /** Takes the notifications over. It never waits for a receiver, and never throws. */
  send(notifications: Notification[]): Promise<void>;
}

/** Names the receiver without the rest of its URL, which may hold a secret. */
export function receiverOf(notification: Notification): string {
  if (notification.by === "eventbridge") return `the event bus ${notification.bus}`;
  const { protocol, host } = new URL(notification.url);
  return `${protocol}//${host}`;
}
