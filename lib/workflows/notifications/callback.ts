import { get, type IncomingMessage } from "node:http";
import { get as getSecurely } from "node:https";
import type { NotificationBy } from "./notification.ts";

/** Follows no redirect, and reads no body. */
export async function callBack({ url }: NotificationBy<"callback">, signal: AbortSignal): Promise<void> {
  const request = new URL(url).protocol === "https:" ? getSecurely : get;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { signal, agent: false }, resolve).on("error", reject);
  });
  response.destroy();
  const { statusCode = 0 } = response;
  if (statusCode < 200 || statusCode > 299) throw new Error(`it answered with status ${statusCode}`);
}
