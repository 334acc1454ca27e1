import { type ActionFacts, SLA_LANGUAGE } from "../oozie/coordinator/languages.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { outputsAt } from "../oozie/coordinator/resolve.ts";
import { scopeOf } from "../oozie/el/language.ts";
import { readSla } from "../oozie/sla.ts";
import type { Sla } from "../oozie/sla-record.ts";
import { type Action, actionIdOf, type SlaRule } from "./records.ts";
import { withChangedTerms } from "./sla-rules.ts";

type Named = { id: string; coordinator: Coordinator };

export async function factsOf({ id, coordinator }: Named, action: Action) {
  const { name, properties } = coordinator;
  const { nominal, created: actual, inputs = {} } = action;
  const outputs = await outputsAt(coordinator, nominal);
  return { id: actionIdOf(id, action), name, properties, nominal, actual, inputs, outputs } satisfies ActionFacts;
}

export async function slaOf(named: Named, action: Action, rules: SlaRule[] = []): Promise<Sla | undefined> {
  const { sla, properties } = named.coordinator;
  return (
    sla &&
    readSla(withChangedTerms(sla, rules, action), scopeOf(SLA_LANGUAGE, await factsOf(named, action), properties))
  );
}
