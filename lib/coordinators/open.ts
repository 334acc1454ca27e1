// A coordinator as those who tick and operate it see it.

import { type ActionFacts, SLA_LANGUAGE } from "../oozie/coordinator/languages.ts";
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { readCoordinator } from "../oozie/coordinator/read.ts";
import { outputsAt } from "../oozie/coordinator/resolve.ts";
import { own, scopeOf } from "../oozie/el/language.ts";
import { refuseIfAny } from "../oozie/problems.ts";
import { readSla } from "../oozie/sla.ts";
import type { Sla } from "../oozie/sla-record.ts";
import { parseXml } from "../oozie/xml/parse.ts";
import type { Home } from "../workflows/engine.ts";
import { ScheduleFolder } from "./folder.ts";
import { type Action, actionIdOf, type CoordinatorSubmission, type SlaRule } from "./records.ts";
import { withChangedTerms } from "./sla-rules.ts";

export interface OpenCoordinator {
  id: string;
  folder: ScheduleFolder;
  submission: CoordinatorSubmission;
  coordinator: Coordinator;
}

const MAX_REMEMBERED = 256;

/** Reading a definition again would be most of a tick's work. */
const remembered = new Map<string, Coordinator>();

export async function openCoordinator(home: Home, id: string): Promise<OpenCoordinator> {
  const folder = new ScheduleFolder(home, id);
  const submission = await folder.submission();
  return { id, folder, submission, coordinator: await coordinatorOf(submission) };
}

type Definition = Pick<CoordinatorSubmission, "xml" | "file" | "includes" | "properties">;

export async function coordinatorOf({ xml, file, includes, properties }: Definition): Promise<Coordinator> {
  const key = JSON.stringify([xml, file, includes, properties]);
  const known = remembered.get(key);
  if (known) return known;

  const { coordinator, problems, missing } = await readCoordinator(parseXml(xml, file), properties, async (path) => {
    const source = own(includes, path);
    return source && parseXml(source.xml, source.file);
  });
  refuseIfAny([...problems, ...missing]);
  if (!coordinator) throw new Error(`${file} has no problem, and yet could not be read.`);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(key, coordinator);
  return coordinator;
}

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
