// Oozie's forks and decisions nest like brackets. This finds such a nesting for any graph of dependencies.
import { type Decision, groupBy, type Task, tangled } from "./conditions.ts";

export type Block =
  | { kind: "action"; name: string }
  | { kind: "series" | "parallel"; blocks: Block[] }
  /** A branch runs each arm that lists it. Arms that more branches share come later. */
  | { kind: "decision"; decision: Decision; arms: Arm[] };

export interface Arm {
  branches: number[];
  block: Block;
}

/** A block, with the tasks in it. */
interface Part {
  block: Block;
  tasks: Task[];
}

/**
 * Keeps every dependency. It adds none unless brackets cannot do without: where C needs A and B, and D needs only B,
 * D waits for A too. `depth` counts the conditions that `tasks` are known to share.
 */
export function nest(tasks: Task[], depth = 0): Block {
  const parts = groupBy(tasks, ({ name, conditions }) => conditions[depth]?.decision ?? name).map(
    ([key, members]): Part => ({
      block: typeof key === "string" ? { kind: "action", name: key } : decisionBlock(key, members, depth),
      tasks: members,
    }),
  );
  return arrange(parts);
}

function decisionBlock(decision: Decision, tasks: Task[], depth: number): Block {
  const branchesOf = (task?: Task) => task?.conditions[depth]?.branches ?? [];
  const arms = groupBy(tasks, (task) => String(branchesOf(task)))
    .map(([, members]) => ({ branches: branchesOf(members[0]), block: nest(members, depth + 1) }))
    .sort((a, b) => a.branches.length - b.branches.length);
  const crosses = (a: Arm, b: Arm) => new Set(a.branches.map((branch) => b.branches.includes(branch))).size > 1;
  if (arms.some((a, index) => arms.slice(index).some((b) => crosses(a, b)))) throw tangled(namesOf(tasks));
  return { kind: "decision", decision, arms };
}

function arrange(parts: Part[]): Block {
  const [first] = parts;
  if (!first || parts.length === 1) return first?.block ?? { kind: "series", blocks: [] };

  const groups = independentGroups(parts);
  if (groups.length > 1) return { kind: "parallel", blocks: groups.map(arrange) };

  const sources = parts.filter((part) => !parts.some((other) => precedes(other, part)));
  if (sources.length === 0) throw tangled(namesOf(parts.flatMap(({ tasks }) => tasks)));
  const opening = grow(sources, parts, (member, other) => !precedes(member, other) || precedes(other, member));
  const before = opening.length < parts.length ? opening : sources;
  return { kind: "series", blocks: [arrange(before), arrange(parts.filter((part) => !before.includes(part)))] };
}

function independentGroups(parts: Part[]): Part[][] {
  if (parts.length === 0) return [];
  const group = grow(parts.slice(0, 1), parts, (a, b) => precedes(a, b) || precedes(b, a));
  return [group, ...independentGroups(parts.filter((part) => !group.includes(part)))];
}

/** `seeds`, with each of `parts` that a member draws in, until no more are. */
function grow(seeds: Part[], parts: Part[], draws: (member: Part, other: Part) => boolean): Part[] {
  const members = new Set(seeds);
  for (const member of members) for (const other of parts) if (draws(member, other)) members.add(other);
  return parts.filter((part) => members.has(part));
}

function precedes(a: Part, b: Part): boolean {
  return a !== b && b.tasks.some(({ ancestors }) => a.tasks.some(({ name }) => ancestors.has(name)));
}

const namesOf = (tasks: Task[]) => tasks.map(({ name }) => name);
