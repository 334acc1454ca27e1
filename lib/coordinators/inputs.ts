// Whether an action's input is there.
import { concurrently } from "../concurrently.ts";
import type { Coordinator, DataEvent, Logic } from "../oozie/coordinator/model.ts";
import { selectInstances } from "../oozie/coordinator/resolve.ts";
import { MINUTE } from "../oozie/time/zones.ts";
import { REQUESTS_AT_ONCE } from "./folder.ts";
import type { Action } from "./records.ts";
import { type Instance, instanceAt, searchFor } from "./search.ts";
import type { Sources } from "./sources.ts";

type Times = Pick<Action, "nominal" | "created" | "opened">;

export interface Inputs {
  isMet: boolean;
  /** By the name of each `<data-in>`, and of each node of the input logic that has one. */
  uris: Record<string, string[]>;
  missing: string[];
}

interface Verdict {
  isMet: boolean;
  /** None unless it is met. */
  uris: string[];
  missing: string[];
}

export async function findInputs(
  coordinator: Coordinator,
  sources: Sources,
  action: Times,
  now: number,
): Promise<Inputs> {
  const events = new Map<string, Instance[]>();
  for (const event of coordinator.inputs)
    events.set(event.name, await instancesOf(coordinator, sources, event, action));

  const named: Record<string, string[]> = {};
  const judge = (node: Logic): Verdict => {
    const verdict =
      node.kind === "instances"
        ? judgeInstances(node, events, now - action.opened)
        : JUNCTIONS[node.kind](node.operands.map(judge));
    if (node.name !== undefined) named[node.name] = verdict.uris;
    return verdict;
  };
  const operands = [...events.keys()].map((name): Logic => ({ kind: "instances", inputs: [name] }));
  const { isMet, missing } = judge(coordinator.logic ?? { kind: "and", operands });
  const written = Object.fromEntries([...events].map(([name, instances]) => [name, urisOf(instances)]));
  return { isMet, uris: { ...named, ...written }, missing: [...new Set(missing)] };
}

async function instancesOf(coordinator: Coordinator, sources: Sources, event: DataEvent, { nominal, created }: Times) {
  const { dataset } = event;
  const source = sources(dataset);
  const found = await concurrently(await selectInstances(coordinator, event, nominal), REQUESTS_AT_ONCE, (selection) =>
    typeof selection === "number"
      ? instanceAt(source, dataset, selection).then((instance) => [instance])
      : searchFor(source, dataset, selection, selection.kind === "latest" ? created : nominal),
  );
  return found.flat();
}

const urisOf = (instances: Instance[]) => instances.flatMap(({ uri }) => uri ?? []);
const unmet = (missing: string[]): Verdict => ({ isMet: false, uris: [], missing });
const allMissing = (verdicts: Verdict[]) => verdicts.flatMap(({ missing }) => missing);

const JUNCTIONS = {
  or: (verdicts: Verdict[]): Verdict => verdicts.find(({ isMet }) => isMet) ?? unmet(allMissing(verdicts)),
  and(verdicts: Verdict[]): Verdict {
    if (verdicts.some(({ isMet }) => !isMet)) return unmet(allMissing(verdicts));
    // Oozie lists the last operand's paths first.
    return { isMet: true, uris: verdicts.toReversed().flatMap(({ uris }) => uris), missing: [] };
  },
};

function judgeInstances(
  { inputs, min = -1, wait = 0 }: Extract<Logic, { kind: "instances" }>,
  events: Map<string, Instance[]>,
  waited: number,
): Verdict {
  const [preferred = [], ...fallbacks] = inputs.map((name) => events.get(name) ?? []);
  const instances = preferred.map(
    (instance, index) =>
      [instance, ...fallbacks.map((each) => each[index])].find((one) => one && !one.lack) ?? instance,
  );
  const complete = instances.filter(({ lack }) => !lack);
  const isEnough = min >= 0 && complete.length >= min && waited >= wait * MINUTE;
  if (complete.length === instances.length || isEnough) return { isMet: true, uris: urisOf(complete), missing: [] };
  return unmet(instances.flatMap(({ lack }) => lack ?? []));
}
