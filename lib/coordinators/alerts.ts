// Mails the SLA events that `<sla:alert-events>` asks for. Each is claimed before it is sent, so none goes twice.
import { messageOf } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import type { SlaEvent } from "../oozie/sla-record.ts";
import { formatTime } from "../oozie/time/text.ts";
import { HOUR, MINUTE } from "../oozie/time/zones.ts";
import type { Home } from "../runs/engine.ts";
import { RunFolder } from "../runs/run-folder.ts";
import { joinPath } from "../store/paths.ts";
import type { OpenCoordinator } from "./open.ts";
import type { Action } from "./records.ts";
import { actionSubject, judgeSla, type SlaSummary, type Subject, workflowSubjects } from "./sla.ts";

/** As in Oozie, so that catching up on last year does not fill anyone's mailbox. */
const MAX_AGE_HOURS = { property: "oozie.sla.disable.alerts.older.than", usual: 48 };

/** For some of a coordinator's actions, and their workflows. */
export async function announceActions(home: Home, open: OpenCoordinator, actions: Action[], now: number) {
  const { properties } = open.submission;
  const hours = Number(properties[MAX_AGE_HOURS.property] ?? MAX_AGE_HOURS.usual);
  for (const action of actions.filter(({ nominal }) => !(now - nominal > hours * HOUR))) {
    const subject = actionSubject(open, action);
    if (subject) await announce(home, subject, properties, now);
    if (action.run && action.status !== "SUBMITTED") await announceWorkflow(home, action.run, now);
  }
}

/** For a workflow and its actions. Whoever watches a run calls it from time to time, and at its end. */
export async function announceWorkflow(home: Home, id: string, now = Date.now()): Promise<void> {
  const { slas = [], properties } = await new RunFolder(home, id).submission();
  if (slas.every(({ sla }) => sla.alerts.length === 0)) return;
  for (const subject of await workflowSubjects(home, id)) await announce(home, subject, properties, now);
}

async function announce({ store, home }: Home, subject: Subject, properties: Properties, now: number): Promise<void> {
  const summary = judgeSla(subject, now);
  const { id, revision, sla, events, appName } = summary;
  if (!sla.contact) return;
  for (const event of events.filter((each) => each.endsWith("MISS") && sla.alerts.includes(each))) {
    const claim = joinPath(home, "alerts", `${id}-${revision}-${event}`);
    if ((await store.get(claim)) || (await store.create(claim, Buffer.alloc(0))) === "exists") continue;
    const title = `OOZIE - SLA ${event} (AppName=${appName}, JobID=${id})`;
    const { sendText } = await import("../actions/email/delivery.ts");
    // A mail server that is down must not hold up the schedule.
    await sendText(properties, sla.contact, title, describe(summary, event)).catch((error) =>
      console.error(`The alert "${title}" was not sent. ${messageOf(error)}`),
    );
  }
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
