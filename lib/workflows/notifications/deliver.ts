import { get, type IncomingMessage } from "node:http";
import { get as getSecurely } from "node:https";
import { messageOf } from "../../errors.ts";
import { type Notification, type NotificationBy, receiverOf } from "./notification.ts";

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
      return callBack(notification, signal);
    case "eventbridge":
      return (await import("./eventbridge.ts")).putEvent(notification, signal);
    case "stomp":
      return (await import("./stomp.ts")).publish(notification, signal);
  }
}

/** Follows no redirect, and reads no body. */
async function callBack({ url }: NotificationBy<"callback">, signal: AbortSignal): Promise<void> {
  const request = new URL(url).protocol === "https:" ? getSecurely : get;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { signal, agent: false }, resolve).on("error", reject);
  });
  response.destroy();
  const { statusCode = 0 } = response;
  if (statusCode < 200 || statusCode > 299) throw new Error(`it answered with status ${statusCode}`);
}
