// Tells callback URLs, the event bus and the broker how a run is getting on.

import { serverSettingsOf } from "../application/server-settings.ts";
import type { Engine } from "../engine.ts";
import { callbacksFor, EVENT_STATUSES, type Event, eventsFor } from "../notifications/events.ts";
import type { Notification } from "../notifications/notification.ts";
import { audienceOf } from "../notifications/settings.ts";
import { type OpenRun, openRun } from "./open-run.ts";
import { hasEnded, type NodeRecord, type RunRecord } from "./records.ts";

/** A run starts and ends once, however many callers say so. It can be suspended and resumed any number of times. */
export async function notifyRun(engine: Engine, record: RunRecord, change: "once" | "again" = "once"): Promise<void> {
  const { id, rerun, status, parent = "" } = record;
  const run = await openRun(engine, { home: engine.home, id, rerun });
  const { properties } = run.submission;
  // To Oozie, the jobs that a driver submits are Hadoop's, and not workflows.
  if (parent && run.source.literal) return;

  const audience = audienceOf({ ...serverSettingsOf(run.submission), ...engine.outbox.settings });
  const hasAudience = audience.bus || audience.broker;
  const notifications = [
    ...callbacksFor(properties["oozie.wf.workflow.notification.url"], { jobId: id, status, parentId: parent }),
    ...(hasAudience ? eventsFor(audience, await eventOf(run, record)) : []),
  ];
  await (change === "once" ? sendOnce(run, status, notifications) : engine.outbox.send(notifications));
}

export function notifyNode(run: OpenRun, { name, status, attempt, transition }: NodeRecord): Promise<void> {
  const values = { jobId: run.ref.id, nodeName: name, status: transition ? `T:${transition}` : `S:${status}` };
  const notifications = callbacksFor(run.submission.properties["oozie.wf.action.notification.url"], values);
  return sendOnce(run, `${name}.${attempt}.${status}`, notifications);
}

async function sendOnce({ engine, folder, ref }: OpenRun, subject: string, all: Notification[]): Promise<void> {
  if (all.length > 0 && (await folder.claimNotification(ref.rerun, subject))) await engine.outbox.send(all);
}

async function eventOf({ folder }: OpenRun, record: RunRecord): Promise<Event> {
  const { id, status, name, user, parent, started, ended, message } = record;
  const hasFailed = hasEnded(record) && status !== "SUCCEEDED";
  const culprit = hasFailed
    ? (await folder.nodes()).findLast(({ errorMessage }) => errorMessage !== undefined)
    : undefined;
  return {
    headers: {
      msgType: "JOB",
      appType: "WORKFLOW_JOB",
      eventStatus: EVENT_STATUSES[status] ?? status,
      appName: name,
      user,
    },
    body: {
      id,
      status,
      parentId: parent,
      startTime: started,
      endTime: ended,
      errorCode: culprit?.errorCode,
      errorMessage: message,
    },
  };
}
