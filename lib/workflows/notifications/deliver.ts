import { messageOf } from "../../errors.ts";
import { type Notification, receiverOf } from "./notification.ts";

/** As in Oozie. */
const TIMEOUT_MILLISECONDS = 10_000;

/** Makes one attempt, and throws unless the receiver has taken the notification. */
export async function deliver(notification: Notification, signal?: AbortSignal): Promise<void> {
  const limit = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
  try {
    await attempt(notification, signal ? AbortSignal.any([signal, limit]) : limit);
  } catch (error) {
    const reason = limit.aborted || signal?.aborted ? "it did not answer in time" : messageOf(error);
    throw new Error(`A notification did not reach ${receiverOf(notification)}: ${reason}.`, { cause: error });
  }
}

async function attempt(notification: Notification, signal: AbortSignal): Promise<void> {
  switch (notification.by) {
    case "callback":
      return (await import("./callback.ts")).callBack(notification, signal);
    case "eventbridge":
      return (await import("./eventbridge.ts")).putEvent(notification, signal);
    case "stomp":
      return (await import("./stomp.ts")).publish(notification, signal);
  }
}
