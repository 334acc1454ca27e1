// Recording coordinators and bundles. It can be repeated, and nothing runs until a tick.
import type { Home } from "../workflows/engine.ts";
import { newRunId, runIdFor } from "../workflows/runs/ids.ts";
import { ScheduleFolder } from "./folder.ts";
import type { BundleSubmission } from "./load.ts";
import { coordinatorOf } from "./open.ts";
import { slotFollowing } from "./plan.ts";
import type { CoordinatorSubmission } from "./records.ts";

/** Does nothing if there is a coordinator with `id` already. Gives its id. */
export async function submitCoordinator(
  home: Home,
  submission: CoordinatorSubmission,
  { id = newRunId("C"), kickOff }: { id?: string; kickOff?: number } = {},
): Promise<string> {
  const coordinator = await coordinatorOf(submission);
  const { end, concurrency } = coordinator;
  const now = Date.now();
  const folder = new ScheduleFolder(home, id);
  const progress = { next: slotFollowing(coordinator), actions: [], reruns: [], tally: {} };
  await folder.create(submission, { created: now, modified: now, end, concurrency, kickOff, ...progress });
  await folder.startTicking();
  return id;
}

/** Its coordinators are recorded with it, and stay in PREP until its kick-off time. */
export async function submitBundle(home: Home, submission: BundleSubmission, id = newRunId("B")): Promise<string> {
  const { kind: _bundle, coordinators, ...fields } = submission;
  const created = Date.now();
  const ids = coordinators.map(({ name }) => runIdFor(`${id} ${name}`, created, "C"));
  const standing = await new ScheduleFolder(home, id).createBundle({ ...fields, created, coordinators: ids });
  for (const [index, member] of coordinators.entries()) {
    await submitCoordinator(
      home,
      { ...member, bundle: id },
      { id: standing.coordinators[index], kickOff: fields.kickOff },
    );
  }
  return id;
}
