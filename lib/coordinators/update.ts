// Giving a coordinator or a bundle a new definition while it runs. No action runs again for it.

import { isDeepStrictEqual } from "node:util";
import { Refusal } from "../errors.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { processingZone } from "../oozie/time/text.ts";
import { isStoredAs } from "../store/records.ts";
import type { Home } from "../workflows/engine.ts";
import { ScheduleFolder } from "./folder.ts";
import type { CoordinatorInfo } from "./info.ts";
import { coordinatorOf } from "./open.ts";
import { type Action, type BundleRecord, type CoordinatorSubmission, isPending } from "./records.ts";

/** What decides the nominal times, and so the numbers of the actions. */
function timing({ frequency, schedule }: Coordinator) {
  const period = "period" in schedule ? schedule.period : undefined;
  return { "start time": schedule.start, frequency: [frequency, period], "time zone": schedule.zone.name };
}

/** Throws a Refusal unless `submission` can take the place of that of `present`. */
export async function checkUpdate(present: CoordinatorInfo, submission: CoordinatorSubmission): Promise<void> {
  const [before, after] = [present.coordinator, await coordinatorOf(submission)];
  const refuse = (reason: string) => new Refusal(`${present.id} cannot be updated: ${reason}.`, "E1023");
  if (present.submission.isDeployed) throw refuse("it is part of a stack. Deploy that again");
  const fixed = (coordinator: Coordinator) =>
    Object.entries({
      ...timing(coordinator),
      name: coordinator.name,
      "processing time zone": processingZone(coordinator.properties).name,
    });
  const [changed] = fixed(after).find((entry, index) => !isDeepStrictEqual(entry, fixed(before)[index])) ?? [];
  if (changed) throw refuse(`its ${changed} has changed. Submit a new coordinator`);
  if (after.end !== before.end && after.end !== present.state.end) {
    throw refuse("its end time has changed. Set that first, with -change");
  }
}

/**
 * `submission` must have the same nominal times. The end time and the concurrency follow it only where it has changed
 * them, so an operator's changes stand. Actions that have not started look for their input again.
 */
export async function redefine(home: Home, id: string, submission: CoordinatorSubmission): Promise<void> {
  const folder = new ScheduleFolder(home, id);
  const former = await folder.submission();
  if (isStoredAs(submission, former)) return;
  const [before, after] = [await coordinatorOf(former), await coordinatorOf(submission)];
  const afresh = (action: Action): Action =>
    isPending(action) && action.revision === 0
      ? { ...action, status: "WAITING", inputs: undefined, sla: undefined }
      : action;
  await folder.update(Date.now(), (state) => ({
    ...state,
    end: before.end === after.end ? state.end : after.end,
    concurrency: before.concurrency === after.concurrency ? state.concurrency : after.concurrency,
  }));
  await folder.putSubmission(submission);
  await folder.update(Date.now(), (state) => ({ ...state, actions: state.actions.map(afresh) }));
}

/** Its coordinators must exist. Those that have not begun follow a changed kick-off time. */
export async function redefineBundle(home: Home, id: string, bundle: Omit<BundleRecord, "created">): Promise<void> {
  const folder = new ScheduleFolder(home, id);
  const former = await folder.findBundle();
  const record = { ...bundle, created: former?.created ?? Date.now() };
  if (isStoredAs(record, former)) return;
  const { kickOff } = bundle;
  for (const member of former && former.kickOff !== kickOff ? bundle.coordinators : []) {
    await new ScheduleFolder(home, member).update(Date.now(), (state) =>
      state.next.number === 1 ? { ...state, kickOff } : state,
    );
  }
  await folder.putCodeBundle(record);
}
