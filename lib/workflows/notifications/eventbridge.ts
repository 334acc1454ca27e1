import { EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import { silenceSdkWarning } from "../../aws-sdk.ts";
import type { NotificationBy } from "./notification.ts";
import { EVENT_SOURCE } from "./settings.ts";

export async function putEvent({ bus, type, detail }: NotificationBy<"eventbridge">, signal: AbortSignal) {
  silenceSdkWarning();
  const client = new EventBridgeClient();
  const entry = { EventBusName: bus, Source: EVENT_SOURCE, DetailType: type, Detail: detail };
  const { Entries: [result] = [] } = await client
    .send(new PutEventsCommand({ Entries: [entry] }), { abortSignal: signal })
    .finally(() => client.destroy());
  if (result?.ErrorCode) throw new Error(`${result.ErrorCode}: ${result.ErrorMessage}`);
}
