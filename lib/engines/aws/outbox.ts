// A function is frozen once it has answered, so on a stack each notification is delivered by a call of its own. Nobody
// waits for that call, and Lambda repeats it twice if it fails.
import * as v from "valibot";
import { messageOf } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { Notification, type Outbox, receiverOf } from "../../workflows/notifications/notification.ts";
import { clientSettings } from "./calls.ts";
import type { Deployment } from "./deployment.ts";

export const NotificationEvent = v.object({ notice: Notification });

const ATTEMPTS = 3;

export class AwsOutbox implements Outbox {
  readonly settings: Properties;

  constructor(private readonly deployment: Deployment) {
    this.settings = deployment.events ?? {};
  }

  async send(notifications: Notification[]): Promise<void> {
    if (notifications.length === 0) return;
    const { InvokeCommand, LambdaClient } = await import("@aws-sdk/client-lambda");
    const client = new LambdaClient(clientSettings(ATTEMPTS));
    const call = { FunctionName: this.deployment.functions.step, InvocationType: "Event" } as const;
    for (const notice of notifications) {
      await client.send(new InvokeCommand({ ...call, Payload: JSON.stringify({ notice }) })).catch((error) => {
        console.error(`windrow: A notification for ${receiverOf(notice)} was not sent: ${messageOf(error)}`);
      });
    }
    client.destroy();
  }
}
