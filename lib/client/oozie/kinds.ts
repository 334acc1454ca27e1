import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { isRunId } from "../../workflows/runs/ids.ts";
import { bundles } from "./bundles.ts";
import { coordinators } from "./coordinators.ts";
import type { OozieJobKind } from "./kind.ts";
import { workflows } from "./workflows.ts";

export const KINDS: OozieJobKind[] = [workflows, coordinators, bundles];

export function kindOfId(id: string): OozieJobKind {
  const kind = KINDS.find(({ letter }) => isRunId(id) && id.endsWith(letter));
  if (!kind) throw new Refusal(`There is no job "${id}".`, "E0604");
  return kind;
}

/** Oozie takes "coord", "coordinator" and "coordinators" alike. */
export function kindNamed(jobType: string): OozieJobKind {
  const kind = KINDS.find((each) => jobType.toLowerCase().replace("workflow", "wf").startsWith(each.jobType));
  if (!kind) throw new Refusal(`jobtype is "${jobType}". Give wf, coordinator or bundle.`, "E0303");
  return kind;
}

export function kindSubmitted(properties: Properties): OozieJobKind {
  const [kind, other] = KINDS.filter(({ pathProperty }) => properties[pathProperty]?.trim());
  if (kind && !other) return kind;
  const names = KINDS.map(({ pathProperty }) => pathProperty).join(", ");
  throw new Refusal(`A job's properties must set exactly one of ${names}.`, "E0302");
}
