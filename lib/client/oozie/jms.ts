// Tells JMS consumers where to listen.
import { Refusal } from "../../errors.ts";
import { audienceOf, EVENT_SETTING, JNDI_SETTING, topicOf } from "../../workflows/notifications/settings.ts";
import { type Call, json } from "./call.ts";
import type { OozieJobKind } from "./kind.ts";

export const jmsViews = (kind: OozieJobKind): OozieJobKind["views"] => ({
  async jmstopic(call, { id }) {
    const { user } = await kind.find(call.service, id);
    return json({ jmsTopicName: topicOf(audienceAt(call), id, user) });
  },
});

function audienceAt({ service }: Call) {
  const audience = audienceOf({ ...service.settings.forRuns, ...service.engine.outbox.settings });
  if (!audience.broker) throw new Refusal(`This server has no JMS broker. Set ${EVENT_SETTING.broker}.`, "E1601");
  return audience;
}

export function jmsInfo(call: Call) {
  const { prefix, topicPattern } = audienceAt(call);
  const patterns = (["WORKFLOW", "COORDINATOR", "BUNDLE"] as const).flatMap((type) => [
    [`${type}_JOB`, topicPattern(type)],
    [`${type}_ACTION`, topicPattern(type)],
  ]);
  const jndi = (call.service.settings.properties[JNDI_SETTING] ?? "")
    .split(";")
    .map((entry) => entry.trim().split("#"))
    .filter(([name = "", value]) => value !== undefined && !name.startsWith("java.naming.security."));
  return json({
    jmsTopicPrefix: prefix,
    jmsTopicPattern: JSON.stringify(Object.fromEntries(patterns)),
    jmsJNDIProps: JSON.stringify(Object.fromEntries(jndi)),
  });
}
