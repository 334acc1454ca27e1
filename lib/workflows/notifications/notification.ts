// A notice is one message for one receiver. It is plain data, so that another function can deliver it.
import * as v from "valibot";
import type { Properties } from "../../hadoop/configuration.ts";

export const Notice = v.variant("by", [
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
export type Notice = v.InferOutput<typeof Notice>;
export type NoticeBy<Means extends Notice["by"]> = Extract<Notice, { by: Means }>;

/** Where an engine's notices go out. */
export interface Outbox {
  /** Those of the installation, which win over a run's own. */
  readonly settings: Properties;
  /** Takes the notices over. It never waits for a receiver, and never throws. */
  send(notices: Notice[]): Promise<void>;
}

/** Names the receiver without the rest of its URL, which may hold a secret. */
export function receiverOf(notice: Notice): string {
  if (notice.by === "eventbridge") return `the event bus ${notice.bus}`;
  const { protocol, host } = new URL(notice.url);
  return `${protocol}//${host}`;
}
