// Works out, from the dependencies between actions, what comes before each and under which conditions it runs.
import { Refusal } from "../../errors.ts";
import { didYouMean } from "../suggestion.ts";

/** Of the conditions on one action, the first that holds is taken; `otherwise` is taken if none does. */
export type Dependency<Name extends string = string> =
  Name | { action: Name; when: string } | { action: Name; otherwise: true };

/** The decision that follows an action. Its branches are numbered as `cases`, with one more for the default. */
export interface Decision {
  after: string;
  cases: string[];
}

/** Holds when `decision` takes one of `branches`, which are in rising order. */
export interface Condition {
  decision: Decision;
  branches: number[];
}

export interface Task {
  name: string;
  /** All that it depends on, however indirectly. */
  ancestors: Set<string>;
  /** Outermost first. */
  conditions: Condition[];
}

export function tasksOf(dependencies: ReadonlyMap<string, Dependency[]>): Task[] {
  const decisions = decisionsOf([...dependencies.values()].flat());
  const tasks = new Map<string, Task>();

  function taskNamed(name: string, dependants: string[]): Task {
    const known = tasks.get(name);
    if (known) return known;
    const chain = [...dependants, name];
    if (dependants.includes(name)) throw new Refusal(`These actions wait for each other: ${chain.join(" -> ")}.`);
    const after = dependencies.get(name);
    if (!after) {
      const advice = didYouMean(name, dependencies.keys());
      throw new Refusal(`"${dependants.at(-1)}" comes after "${name}", which is not an action.${advice}`);
    }
    const parents = after.map((dependency) => {
      const parent = taskNamed(typeof dependency === "string" ? dependency : dependency.action, chain);
      return { ...parent, conditions: [...parent.conditions, ...conditionOf(dependency, decisions)] };
    });
    const ancestors = new Set(parents.flatMap((parent) => [parent.name, ...parent.ancestors]));
    const task = {
      name,
      ancestors,
      conditions: merge(
        name,
        parents.map(({ conditions }) => conditions),
      ),
    };
    tasks.set(name, task);
    return task;
  }

  return [...dependencies.keys()].map((name) => taskNamed(name, []));
}

function decisionsOf(dependencies: Dependency[]): Map<string, Decision> {
  const conditional = dependencies.filter((dependency) => typeof dependency !== "string");
  const decisions = groupBy(conditional, ({ action }) => action).map(([after, group]): [string, Decision] => {
    const cases = [...new Set(group.flatMap((dependency) => ("when" in dependency ? [dependency.when] : [])))];
    if (cases.length === 0) throw new Refusal(`An action follows "${after}" with "otherwise", but none with "when".`);
    return [after, { after, cases }];
  });
  return new Map(decisions);
}

function conditionOf(dependency: Dependency, decisions: Map<string, Decision>): Condition[] {
  const decision = typeof dependency === "string" ? undefined : decisions.get(dependency.action);
  if (typeof dependency === "string" || !decision) return [];
  const branch = "when" in dependency ? decision.cases.indexOf(dependency.when) : decision.cases.length;
  return [{ decision, branches: [branch] }];
}

/** The conditions of an action, from those of its parents. Parents on different branches make it run after any. */
function merge(name: string, parents: Condition[][]): Condition[] {
  const byDecision = groupBy(parents, ([outermost]) => outermost?.decision);
  const [merged = [], ...others] = byDecision
    .map(([decision, group]) => (decision ? mergeBranches(name, decision, group) : []))
    .filter((conditions) => conditions.length > 0);
  if (others.length > 0) throw tangled([name]);
  return merged;
}

function mergeBranches(name: string, decision: Decision, parents: Condition[][]): Condition[] {
  const branches = [...new Set(parents.flatMap(([outermost]) => outermost?.branches ?? []))].sort((a, b) => a - b);
  const byBranches = groupBy(parents, ([outermost]) => String(outermost?.branches));
  const inner = byBranches.flatMap(([, group]) =>
    merge(
      name,
      group.map((conditions) => conditions.slice(1)),
    ),
  );
  if (byBranches.length > 1 && inner.length > 0) throw tangled([name]);
  return branches.length > decision.cases.length ? [] : [{ decision, branches }, ...inner];
}

export function tangled(names: string[]): Refusal {
  const advice = "Let the branches of one decision meet before they mix with others.";
  return new Refusal(`The conditions that lead to "${names.join('", "')}" do not nest, as Oozie's must. ${advice}`);
}

/** Groups in the order of their first members. */
export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups];
}
