// Tells callback URLs, the event bus and the broker how a coordinator's actions are getting on.
import type { Properties } from "../hadoop/configuration.ts";
import { serverSettingsIn } from "../workflows/application/server-settings.ts";
import { callbacksFor, EVENT_STATUSES, type Event, eventsFor } from "../workflows/notifications/events.ts";
import type { Outbox } from "../workflows/notifications/notification.ts";
import { type Audience, audienceOf } from "../workflows/notifications/settings.ts";
import { type Action, actionIdOf, type CoordinatorSubmission } from "./records.ts";

export function coordinatorServerSettings({ runOptions, properties }: CoordinatorSubmission): Properties {
  return runOptions.site ?? serverSettingsIn(properties);
}

/** Those of `after` that are new, or in a new status. */
export function changedActions(before: Action[], after: Action[]): Action[] {
  const keyOf = ({ number, revision, status }: Action) => `${number} ${revision} ${status}`;
  const known = new Set(before.map(keyOf));
  return after.filter((action) => !known.has(keyOf(action)));
}

export function notifyActions(outbox: Outbox, id: string, submission: CoordinatorSubmission, actions: Action[]) {
  const audience = audienceOf({ ...coordinatorServerSettings(submission), ...outbox.settings });
  const template = submission.properties["oozie.coord.action.notification.url"];
  return outbox.send(
    actions.flatMap((action) => [
      ...callbacksFor(template, { actionId: actionIdOf(id, action), status: action.status }),
      ...actionEvents(audience, id, submission, action),
    ]),
  );
}

function actionEvents(audience: Audience, id: string, { name, root }: CoordinatorSubmission, action: Action) {
  const { status, nominal, started, created, ended, missing, message } = action;
  const eventStatus = EVENT_STATUSES[status];
  if (!eventStatus) return [];
  const event: Event = {
    headers: { msgType: "JOB", appType: "COORDINATOR_ACTION", eventStatus, appName: name, user: root.user },
    body: {
      id: actionIdOf(id, action),
      status,
      parentId: id,
      nominalTime: nominal,
      startTime: started ?? created,
      endTime: ended,
      missingDependency: missing?.[0],
      errorMessage: message,
    },
  };
  return eventsFor(audience, event);
}
