// Changing a coordinator, or all those of a bundle, while it runs.

import { Refusal, UserError } from "../errors.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { parseInteger } from "../oozie/coordinator/reader.ts";
import { own } from "../oozie/el/language.ts";
import { slotsOf } from "../oozie/time/schedule.ts";
import { formatTime, parseTime } from "../oozie/time/text.ts";
import type { Engine } from "../workflows/engine.ts";
import { isBundleId } from "../workflows/runs/ids.ts";
import { eachCoordinator } from "./control.ts";
import { isPending, type State } from "./records.ts";
import { coordinatorStatus, isStopped } from "./status.ts";

export interface Change {
  end?: number;
  concurrency?: number;
  /** Null lifts the pause. */
  pause?: number | null;
  /** For one that has been killed or has failed: to go on with its schedule, or to count for nothing in its bundle. */
  status?: "RUNNING" | "IGNORED";
}

const SETTINGS: Record<string, (text: string) => Change> = {
  endtime: (text) => ({ end: parseTime(text) }),
  concurrency: (text) => ({ concurrency: parseInteger(text) }),
  pausetime: (text) => ({ pause: text === "" ? null : parseTime(text) }),
  status(text) {
    if (text === "RUNNING" || text === "IGNORED") return { status: text };
    throw new UserError(`the status can be changed to RUNNING or IGNORED, not to "${text}".`);
  },
};

/** Reads Oozie's `endtime=TIME;concurrency=N;pausetime=TIME;status=STATUS`. */
export function parseChange(text: string): Change {
  try {
    const changes = text.replace(/;\s*$/, "").split(";").map(parseSetting);
    return Object.assign({}, ...changes);
  } catch (error) {
    throw error instanceof UserError ? new Refusal(`Cannot change "${text}": ${error.message}`, "E1015") : error;
  }
}

function parseSetting(setting: string): Change {
  const [name = "", value, ...more] = setting.split("=").map((part) => part.trim());
  const parse = own(SETTINGS, name);
  if (parse && value !== undefined && more.length === 0) return parse(value);
  throw new UserError(`write NAME=VALUE, where NAME is one of ${Object.keys(SETTINGS).join(", ")}.`);
}

/** A bundle's change is checked against all its coordinators before any is changed, and skips killed ones. */
export async function change(engine: Engine, id: string, wanted: Change): Promise<void> {
  const apply = (coordinator: Coordinator, state: State) =>
    isBundleId(id) && isStopped(state) && !wanted.status ? state : changed(coordinator, state, wanted);
  await eachCoordinator(engine, id, async ({ folder, coordinator }) => apply(coordinator, await folder.state()));
  await eachCoordinator(engine, id, async ({ folder, coordinator }) => {
    await folder.update(Date.now(), (state) => apply(coordinator, state));
    await folder.startTicking();
  });
}

function changed(coordinator: Coordinator, state: State, wanted: Change): State {
  const { end = state.end, concurrency = state.concurrency, pause = state.pause, status } = wanted;
  const present = coordinatorStatus(state, Date.now());
  if (status && !["KILLED", "FAILED", "IGNORED"].includes(present)) {
    throw new Refusal(
      `Only a coordinator that is KILLED, FAILED or IGNORED can become ${status}: it is ${present}.`,
      "E1015",
    );
  }
  if (!status && isStopped(state)) throw new Refusal(`A coordinator that is ${state.hold} cannot be changed.`, "E1016");
  const hold = status === "RUNNING" ? undefined : (status ?? state.hold);
  const limit = Math.min(wanted.end ?? Infinity, wanted.pause ?? Infinity);
  return { ...withdrawnFrom(coordinator, state, limit), end, concurrency, pause: pause ?? undefined, hold };
}

/** Removes the actions from `time` on, so that they are made again if the limit is lifted. */
function withdrawnFrom({ schedule }: Coordinator, state: State, time: number): State {
  const pending = new Set(
    state.actions.filter((each) => isPending(each) && each.revision === 0).map(({ number }) => number),
  );
  const late = [...slotsOf(schedule, state.next.match)].filter(({ match }) => match >= time);
  const begun = late.findLast(({ number }) => !pending.has(number));
  if (begun) {
    throw new Refusal(
      `Action ${begun.number} has begun or ended. Choose a time after ${formatTime(begun.match)}.`,
      "E1022",
    );
  }
  const [next = state.next] = late;
  return { ...state, next, actions: state.actions.filter(({ number }) => number < next.number) };
}
