// A function is frozen once it has answered, so on a stack each notice is delivered by a call of its own. Nobody waits
// for that call, and Lambda repeats it twice if it fails.
import * as v from "valibot";
import { messageOf } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { Notice, type Outbox, receiverOf } from "../../workflows/notifications/notification.ts";
import { clientSettings } from "./calls.ts";
import type { Deployment } from "./deployment.ts";

export const NoticeEvent = v.object({ notice: Notice });

const ATTEMPTS = 3;

export class StackOutbox implements Outbox {
  readonly settings: Properties;

  constructor(private readonly deployment: Deployment) {
    this.settings = deployment.events ?? {};
  }

  async send(notices: Notice[]): Promise<void> {
    if (notices.length === 0) return;
    const { InvokeCommand, LambdaClient } = await import("@aws-sdk/client-lambda");
    const client = new LambdaClient(clientSettings(ATTEMPTS));
    const call = { FunctionName: this.deployment.functions.step, InvocationType: "Event" } as const;
    for (const notice of notices) {
      await client.send(new InvokeCommand({ ...call, Payload: JSON.stringify({ notice }) })).catch((error) => {
        console.error(`windrow: A notification for ${receiverOf(notice)} was not sent: ${messageOf(error)}`);
      });
    }
    client.destroy();
  }
}
