import { messageOf } from "../../errors.ts";
import { type Notice, receiverOf } from "./notification.ts";

/** As in Oozie. */
const TIMEOUT_MILLISECONDS = 10_000;

/** Makes one attempt, and throws unless the receiver has taken the notice. */
export async function deliver(notice: Notice, signal?: AbortSignal): Promise<void> {
  const limit = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
  try {
    await attempt(notice, signal ? AbortSignal.any([signal, limit]) : limit);
  } catch (error) {
    const reason = limit.aborted || signal?.aborted ? "it did not answer in time" : messageOf(error);
    throw new Error(`A notification did not reach ${receiverOf(notice)}: ${reason}.`, { cause: error });
  }
}

async function attempt(notice: Notice, signal: AbortSignal): Promise<void> {
  switch (notice.by) {
    case "callback":
      return (await import("./callback.ts")).callBack(notice, signal);
    case "eventbridge":
      return (await import("./eventbridge.ts")).putEvent(notice, signal);
    case "stomp":
      return (await import("./stomp.ts")).publish(notice, signal);
  }
}
