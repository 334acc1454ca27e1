// Switching a coordinator's SLA alerts off or on, and changing its terms, while it runs.
import { isDeepStrictEqual } from "node:util";
import { asRefusal, Refusal, UserError } from "../errors.ts";
import type { Engine } from "../workflows/engine.ts";
import { coordinatorsOf } from "./info.ts";
import { type OpenCoordinator, openCoordinator, slaOf } from "./open.ts";
import { slotFollowing } from "./plan.ts";
import type { Action, SlaRule, State } from "./records.ts";
import { selector } from "./selection.ts";

/**
 * `rule` holds for actions that have not ended, and for those still to be made. Of a bundle, `names` picks coordinators
 * by name or id; left out, all that have an SLA.
 */
export async function addSlaRule(engine: Engine, id: string, rule: SlaRule, names?: string[]): Promise<void> {
  const all = await Promise.all((await coordinatorsOf(engine, id, names)).map((each) => openCoordinator(engine, each)));
  const timed = all.filter(({ coordinator }) => coordinator.sla);
  if (timed.length === 0) throw new Refusal(`${id} has no coordinator with an SLA.`, "E1026");
  if (rule.selection) selector(rule.selection);
  for (const open of timed) await checkTerms(open, rule);
  for (const open of timed) await open.folder.update(Date.now(), (state) => withRule(open, state, rule));
}

/** Tries them on the first action, so that they cannot fail every later one. */
async function checkTerms(open: OpenCoordinator, { terms }: SlaRule): Promise<void> {
  const { number, nominal } = slotFollowing(open.coordinator);
  const action: Action = { number, nominal, revision: 0, status: "WAITING", created: nominal, opened: nominal };
  await slaOf(open, action, [{ terms }]).catch((error) => {
    throw error instanceof UserError ? asRefusal(error, "The SLA cannot be changed so: ") : error;
  });
}

async function withRule(open: OpenCoordinator, state: State, rule: SlaRule): Promise<State> {
  const isReplaced = ({ selection, terms }: SlaRule) =>
    (!rule.selection || isDeepStrictEqual(selection, rule.selection)) &&
    (terms ? Object.keys(terms).every((name) => rule.terms?.[name]) : !rule.terms);
  const slaRules = [...(state.slaRules ?? []).filter((each) => !isReplaced(each)), rule];
  const actions = state.actions.map(async (action) => ({ ...action, sla: await slaOf(open, action, slaRules) }));
  return { ...state, slaRules, actions: await Promise.all(actions) };
}
