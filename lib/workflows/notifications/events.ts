// Turns what has happened into notifications, in Oozie's words.
import type { Notification } from "./notification.ts";
import { type Audience, topicOf } from "./settings.ts";

export interface Event {
  /** What a JMS selector can test. */
  headers: {
    msgType: "JOB" | "SLA";
    appType: "WORKFLOW_JOB" | "WORKFLOW_ACTION" | "COORDINATOR_ACTION";
    eventStatus: string;
    slaStatus?: string;
    appName: string;
    user: string;
  };
  /** Times are milliseconds since 1970. */
  body: { id: string; [field: string]: string | number | undefined };
}

/** A status that is not here makes no event. */
export const EVENT_STATUSES: Partial<Record<string, string>> = {
  WAITING: "WAITING",
  RUNNING: "STARTED",
  SUSPENDED: "SUSPEND",
  SUCCEEDED: "SUCCESS",
  KILLED: "FAILURE",
  FAILED: "FAILURE",
  TIMEDOUT: "FAILURE",
};

const JOB_DETAIL_TYPES = {
  WORKFLOW_JOB: "Workflow Status Change",
  WORKFLOW_ACTION: "Workflow Action Status Change",
  COORDINATOR_ACTION: "Coordinator Action Status Change",
};

/** A message may be a whole stack trace, and an event is limited to 256 KB. */
const MAX_FIELD_LENGTH = 4000;

export function eventsFor(audience: Audience, { headers, body }: Event): Notification[] {
  const { bus, broker } = audience;
  const notifications: Notification[] = [];
  if (bus) {
    const type = headers.msgType === "SLA" ? "SLA Event" : JOB_DETAIL_TYPES[headers.appType];
    notifications.push({ by: "eventbridge", bus, type, detail: jsonOf({ ...headers, ...body }) });
  }
  if (broker) {
    const topic = topicOf(audience, body.id, headers.user);
    notifications.push({
      by: "stomp",
      url: broker,
      topic,
      headers: { ...headers, msgFormat: "json" },
      body: jsonOf(body),
    });
  }
  return notifications;
}

function jsonOf(fields: object): string {
  return JSON.stringify(fields, (_name, value) =>
    typeof value === "string" ? value.slice(0, MAX_FIELD_LENGTH).toWellFormed() : value,
  );
}

/** Puts each of `values` in the place of its `$name`. A `template` that is no HTTP URL gives nothing. */
export function callbacksFor(template: string | undefined, values: Record<string, string>): Notification[] {
  const escaped = (value: string) => encodeURIComponent(value).replace(/%3A|%40/g, decodeURIComponent);
  const url = Object.entries(values).reduce(
    (text, [name, value]) => text.replaceAll(`$${name}`, escaped(value)),
    template?.trim() ?? "",
  );
  return /^https?:\/\//i.test(url) && URL.canParse(url) ? [{ by: "callback", url }] : [];
}
