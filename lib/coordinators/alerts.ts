// Publishes SLA events, and mails those that `<sla:alert-events>` asks for. Each is claimed first, so none goes twice.

import { messageOf } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import type { SlaEvent } from "../oozie/sla-record.ts";
import { formatTime } from "../oozie/time/text.ts";
import { MINUTE } from "../oozie/time/zones.ts";
import { joinPath } from "../store/paths.ts";
import { serverSettingsOf } from "../workflows/application/server-settings.ts";
import type { Engine, Home } from "../workflows/engine.ts";
import { type Event, eventsFor } from "../workflows/notifications/events.ts";
import { audienceOf } from "../workflows/notifications/settings.ts";
import { oozieJobIdOf } from "../workflows/runs/ids.ts";
import { RunFolder } from "../workflows/runs/run-folder.ts";
import { coordinatorServerSettings } from "./notify.ts";
import type { OpenCoordinator } from "./open.ts";
import type { State } from "./records.ts";
import { actionSubject, judgeSla, type SlaSummary, workflowSubjects } from "./sla.ts";
import { hasAlerts } from "./sla-rules.ts";

const claimsOf = (home: string, job: string) => joinPath(home, "alerts", job);

/** For a job that is being purged. */
export const forgetAlerts = ({ store, home }: Home, job: string): Promise<void> => store.remove(claimsOf(home, job));

/** For the actions in a coordinator's state, and their workflows. */
export async function announceActions(engine: Engine, open: OpenCoordinator, state: State, now: number) {
  const { properties } = open.submission;
  for (const action of state.actions.filter((each) => hasAlerts(properties, state, each, now))) {
    const subject = actionSubject(open, action);
    if (subject) await announce(engine, judgeSla(subject, now), properties, coordinatorServerSettings(open.submission));
    if (action.run && action.status !== "SUBMITTED") await announceWorkflow(engine, action.run, now);
  }
}

/** For a workflow and its actions. Whoever watches a run calls it from time to time, and at its end. */
export async function announceWorkflow(engine: Engine, id: string, now = Date.now()): Promise<void> {
  const submission = await new RunFolder(engine, id).submission();
  if (!submission.slas?.length) return;
  for (const subject of await workflowSubjects(engine, id)) {
    await announce(engine, judgeSla(subject, now), submission.properties, serverSettingsOf(submission));
  }
}

async function announce(engine: Engine, summary: SlaSummary, properties: Properties, site: Properties): Promise<void> {
  const { store, home, outbox } = engine;
  const { id, revision, sla, events } = summary;
  const audience = audienceOf({ ...site, ...outbox.settings });
  for (const event of events) {
    const notifications = eventsFor(audience, slaEventOf(summary, event));
    const contact = event.endsWith("MISS") && sla.alerts.includes(event) ? sla.contact : undefined;
    if (!contact && notifications.length === 0) continue;
    const claim = joinPath(claimsOf(home, oozieJobIdOf(id)), `${id}-${revision}-${event}`);
    if ((await store.get(claim)) || (await store.create(claim, Buffer.alloc(0))) === "exists") continue;
    await outbox.send(notifications);
    if (contact) await mail(properties, contact, summary, event);
  }
}

async function mail(properties: Properties, contact: string, summary: SlaSummary, event: SlaEvent): Promise<void> {
  const title = `OOZIE - SLA ${event} (AppName=${summary.appName}, JobID=${summary.id})`;
  const { sendText } = await import("../actions/email/delivery.ts");
  // A mail server that is down must not hold up the schedule.
  await sendText(properties, contact, title, describe(summary, event)).catch((error) =>
    console.error(`The alert "${title}" was not sent. ${messageOf(error)}`),
  );
}

function slaEventOf(summary: SlaSummary, eventStatus: SlaEvent): Event {
  const { id, parent, type, appName, user, slaStatus, started, ended, sla } = summary;
  return {
    headers: { msgType: "SLA", appType: type, eventStatus, slaStatus, appName, user },
    body: {
      id,
      parentId: parent,
      nominalTime: sla.nominal,
      expectedStartTime: sla.expectedStart,
      actualStartTime: started,
      expectedEndTime: sla.expectedEnd,
      actualEndTime: ended,
      expectedDuration: sla.expectedDuration ?? -1,
      actualDuration: started && ended ? ended - started : -1,
      notificationMessage: sla.message,
      upstreamApps: sla.upstream,
    },
  };
}

function describe({ id, appName, user, jobStatus, started, ended, sla }: SlaSummary, event: SlaEvent): string {
  const time = (value?: number) => value && formatTime(value);
  const fields = {
    "SLA Status": event,
    "Job Status": jobStatus,
    "Notification Message": sla.message,
    "App Name": appName,
    User: user,
    "Job ID": id,
    "Upstream Apps": sla.upstream,
    "Nominal Time": time(sla.nominal),
    "Expected Start Time": time(sla.expectedStart),
    "Actual Start Time": time(started),
    "Expected End Time": time(sla.expectedEnd),
    "Actual End Time": time(ended),
    "Expected Duration (in mins)": sla.expectedDuration && sla.expectedDuration / MINUTE,
  };
  return Object.entries(fields)
    .flatMap(([name, value]) => (value ? `${name} - ${value}\n` : []))
    .join("");
}
