// How a coordinator stands, given its actions, and a bundle, given its coordinators.
import { isOver, type State } from "./records.ts";

const JOB_ENDINGS = ["SUCCEEDED", "DONEWITHERROR", "FAILED", "KILLED", "IGNORED"] as const;

export const JOB_STATUSES = [
  ...(["PREP", "PREPSUSPENDED", "PREPPAUSED"] as const),
  ...(["RUNNING", "SUSPENDED", "PAUSED"] as const).flatMap((activity) => [activity, `${activity}WITHERROR` as const]),
  ...JOB_ENDINGS,
];
export type JobStatus = (typeof JOB_STATUSES)[number];

export const isEnding = (status: JobStatus): boolean => JOB_ENDINGS.some((ending) => ending === status);

export const isStopped = ({ hold }: State): boolean => hold === "KILLED" || hold === "IGNORED";

/** Whether there is nothing left to do, unless an operator asks for more. */
export function isFinished(state: State): boolean {
  const hasMore = state.next.match < state.end && !isStopped(state);
  return !hasMore && state.reruns.length === 0 && state.actions.every(isOver);
}

/** The state once its ended actions are in the archive. */
export function withEndedTallied(state: State): State {
  const actions = state.actions.filter((action) => !isOver(action));
  return { ...state, actions, tally: tallied(state.tally, state.actions.filter(isOver), 1) };
}

export function tallied(tally: State["tally"], actions: { status: string }[], step: 1 | -1): State["tally"] {
  const counts = { ...tally };
  for (const { status } of actions) counts[status] = (counts[status] ?? 0) + step;
  return Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
}

export function coordinatorStatus(state: State, now: number): JobStatus {
  const endings = Object.keys(withEndedTallied(state).tally);
  if (state.hold === "IGNORED") return state.hold;
  if (isFinished(state)) return state.hold === "KILLED" ? state.hold : endingOf(endings);

  const isPaused = state.pause !== undefined && state.pause <= now;
  const activity = state.hold === "SUSPENDED" ? state.hold : isPaused ? "PAUSED" : "RUNNING";
  if (state.next.number === 1) return activity === "RUNNING" ? "PREP" : `PREP${activity}`;
  return endings.some(isError) ? `${activity}WITHERROR` : activity;
}

export function bundleStatus(members: JobStatus[]): JobStatus {
  const active = members.filter((status) => !isEnding(status));
  if (active.length === 0) return endingOf(members);

  const all = (word: string) => active.every((status) => status.includes(word));
  const activity = all("SUSPENDED") ? "SUSPENDED" : all("PAUSED") ? "PAUSED" : "RUNNING";
  if (members.every((status) => status.startsWith("PREP"))) return activity === "RUNNING" ? "PREP" : `PREP${activity}`;
  return members.some(isError) ? `${activity}WITHERROR` : activity;
}

const isError = (status: string) => /^(FAILED|KILLED|TIMEDOUT)$|WITHERROR$/.test(status);

function endingOf(statuses: string[]): JobStatus {
  const counting = statuses.filter((status) => status !== "IGNORED");
  if (!counting.some(isError)) return "SUCCEEDED";
  return (["KILLED", "FAILED"] as const).find((each) => counting.every((status) => status === each)) ?? "DONEWITHERROR";
}
