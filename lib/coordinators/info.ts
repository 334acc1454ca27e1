// Reading how coordinators, their actions and bundles stand.

import { concurrently } from "../concurrently.ts";
import { Refusal } from "../errors.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import type { Home } from "../workflows/engine.ts";
import { isBundleId } from "../workflows/runs/ids.ts";
import { idsIn, REQUESTS_AT_ONCE, ScheduleFolder } from "./folder.ts";
import { openCoordinator } from "./open.ts";
import { reopened } from "./plan.ts";
import type { Action, BundleRecord, CoordinatorSubmission, State } from "./records.ts";
import { bundleStatus, coordinatorStatus, type JobStatus } from "./status.ts";

export interface CoordinatorInfo {
  id: string;
  name: string;
  user: string;
  status: JobStatus;
  /** How many actions have been made. They are numbered from 1. */
  total: number;
  submission: CoordinatorSubmission;
  /** As it was submitted. The end time and the concurrency that now hold are in `state`. */
  coordinator: Coordinator;
  state: State;
}

export interface BundleInfo extends Omit<BundleRecord, "coordinators"> {
  id: string;
  status: JobStatus;
  ended?: number;
  coordinators: CoordinatorInfo[];
}

/** Oldest first. */
export async function listIds(home: Home, kind: "C" | "B"): Promise<string[]> {
  return (await idsIn(home, "schedules")).filter((id) => id.endsWith(kind));
}

export async function coordinatorInfo(home: Home, id: string, now = Date.now()): Promise<CoordinatorInfo> {
  const { folder, submission, coordinator } = await openCoordinator(home, id);
  const state = await folder.state();
  const { name, root } = submission;
  const status = coordinatorStatus(state, now);
  return { id, name, user: root.user, status, total: state.next.number - 1, submission, coordinator, state };
}

export async function bundleInfo(home: Home, id: string, now = Date.now()): Promise<BundleInfo> {
  const bundle = await new ScheduleFolder(home, id).bundle();
  const coordinators = await concurrently(bundle.coordinators, REQUESTS_AT_ONCE, (each) =>
    coordinatorInfo(home, each, now),
  );
  const ended = Math.max(...coordinators.map(({ state }) => state.ended ?? Infinity));
  const status = bundleStatus(coordinators.map((each) => each.status));
  return { ...bundle, id, status, coordinators, ended: ended === Infinity ? undefined : ended };
}

/** The coordinators that `id` stands for: itself, or those of a bundle, of which `names` picks some by name or id. */
export async function coordinatorsOf(home: Home, id: string, names?: string[]): Promise<string[]> {
  if (!isBundleId(id)) return [id];
  if (!names) return (await new ScheduleFolder(home, id).bundle()).coordinators;
  const members = (await bundleInfo(home, id)).coordinators;
  const chosen = names.map((name) => {
    const member = members.find((each) => each.name === name || each.id === name);
    if (!member) throw new Refusal(`The bundle ${id} has no coordinator "${name}".`, "E1018");
    return member.id;
  });
  return [...new Set(chosen)];
}

/** The actions with these numbers; by default all that have been made. */
export function readActions(home: Home, { id, state }: { id: string; state: State }, numbers?: number[]) {
  const folder = new ScheduleFolder(home, id);
  const open = new Map(state.actions.map((action) => [action.number, action]));
  const queued = new Map(state.reruns.flatMap((rerun) => rerun.numbers.map((number) => [number, rerun] as const)));
  const wanted = numbers ?? Array.from({ length: state.next.number - 1 }, (_, index) => index + 1);

  return concurrently(wanted, REQUESTS_AT_ONCE, async (number): Promise<Action> => {
    const action = open.get(number) ?? (await folder.archived(number));
    if (!action) throw new Refusal(`The coordinator ${id} has no action ${number}.`, "E0605");
    const rerun = queued.get(number);
    return rerun ? reopened(action, rerun, state.modified) : action;
  });
}

/** `actionId` is `COORDINATOR@NUMBER`. */
export async function readAction(home: Home, actionId: string): Promise<Action> {
  const [, id = actionId, number] = /^(.*)@(\d{1,9})$/.exec(actionId) ?? [];
  const state = await new ScheduleFolder(home, id).state();
  const [action] = await readActions(home, { id, state }, number ? [Number(number)] : []);
  if (!action) throw new Refusal(`"${actionId}" is not the id of a coordinator's action.`, "E0605");
  return action;
}
