// Says on standard error what becomes of a coordinator's actions, each thing once.
import { type CoordinatorInfo, readActions } from "../../coordinators/info.ts";
import { type Action, isOver, type State } from "../../coordinators/records.ts";
import { actionSubject, judgeSla } from "../../coordinators/sla.ts";
import { isStopped } from "../../coordinators/status.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { Engine } from "../../workflows/engine.ts";
import { duration } from "../words.ts";
import { describeSla } from "./slas.ts";

const PATHS_SHOWN = 5;

export class Narrator {
  readonly id: string;
  /** The last words about each action that has yet to end. */
  readonly #said = new Map<number, string>();
  #unseen = 1;
  #outlook?: string;

  constructor(
    private readonly engine: Engine,
    private readonly info: CoordinatorInfo,
  ) {
    this.id = info.id;
  }

  /** Others may tick too, so an action can come and go between two calls. */
  async tell(state: State): Promise<void> {
    const numbers = new Set([
      ...this.#said.keys(),
      ...state.actions.flatMap((each) => (isOver(each) ? [] : each.number)),
    ]);
    while (this.#unseen < state.next.number) numbers.add(this.#unseen++);
    const made = [...numbers].filter((number) => number < state.next.number);
    for (const action of await readActions(this.engine, { id: this.id, state }, made)) this.#tellOf(action);

    const outlook = describeOutlook(state);
    if (outlook && outlook !== this.#outlook) console.error(`${this.info.name}: ${outlook}`);
    this.#outlook = outlook;
  }

  #tellOf(action: Action): void {
    const subject = actionSubject(this.info, action);
    const sla = subject && judgeSla(subject, Date.now());
    const words = `${describeStatus(action)}${sla && isOver(action) ? `; ${describeSla(sla)}` : ""}${detailsOf(action)}`;
    const isNews = words !== this.#said.get(action.number) && !/^(READY|SUBMITTED)/.test(words);
    if (isNews) console.error(`${this.info.name}@${action.number} ${formatTime(action.nominal)}: ${words}`);
    if (isOver(action)) this.#said.delete(action.number);
    else this.#said.set(action.number, words);
  }
}

function describeStatus({ status, run, started, ended }: Action): string {
  if (status === "WAITING" || status === "TIMEDOUT")
    return status === "WAITING" ? "WAITING for" : "TIMEDOUT waiting for";
  if (started !== undefined && ended !== undefined) return `${status} in ${duration(Math.max(0, ended - started))}`;
  return run ? `${status} as ${run}` : status;
}

function detailsOf({ status, missing = [], message }: Action): string {
  const paths = status === "WAITING" || status === "TIMEDOUT" ? missing : [];
  const lines = [...paths.slice(0, PATHS_SHOWN), ...(paths.length > PATHS_SHOWN ? ["and more"] : [])];
  return [...lines, ...(message?.trim().split("\n") ?? [])].map((line) => `\n  ${line}`).join("");
}

/** Why nothing is happening, if the reason is not an action's. */
function describeOutlook(state: State): string | undefined {
  const { hold, kickOff = 0, pause = Infinity, end, next, actions } = state;
  if (isStopped(state)) return undefined;
  if (hold) return hold;
  if (kickOff > Date.now()) return `waiting for the bundle's kick-off time, ${formatTime(kickOff)}`;
  if (!actions.every(isOver) || next.match >= end) return undefined;
  if (next.match >= pause) return `paused at ${formatTime(pause)}`;
  return next.nominal > Date.now() ? `the next action is at ${formatTime(next.nominal)}` : undefined;
}
