// The rules that every workflow's graph obeys: names are unique, transitions arrive, and there is no loop.
import { asWarning, invalid, type Problem, warning } from "./problems.ts";
import { didYouMean } from "./suggestion.ts";
import { type Transition, transitionsOf, type Workflow, type WorkflowNode } from "./workflow.ts";

const MAX_NODES = 2000;
const MAX_NAME_LENGTH = 128;

export const describeNode = ({ kind, name }: WorkflowNode): string => `${kind} "${name}"`;

/** `written` has every node in the file, with those that share a name. */
export function checkGraph(workflow: Workflow, written: WorkflowNode[]): Problem[] {
  if (written.length > MAX_NODES) {
    const message = `the workflow has ${written.length} nodes, and the limit is ${MAX_NODES}. Use sub-workflows.`;
    return [invalid(workflow.element.at, "E0736", message)];
  }
  const reachable = reachableNodes(workflow);
  const unreachable = [...workflow.nodes.values()].filter((node) => !reachable.has(node));
  const problems = [
    ...checkNames(written),
    ...checkArrival(workflow, "the start", workflow.start),
    ...checkTransitions(workflow, reachable),
  ];
  const beyond = checkTransitions(workflow, new Set(unreachable));
  if (problems.length > 0 || !canBeWalked(workflow)) return [...problems, ...beyond];

  // Oozie never looks at a node that nothing leads to.
  const idle = unreachable.filter(({ kind }) => kind !== "kill" && kind !== "end");
  return [
    ...idle.map((node) => warning(node.at, "UNREACHABLE", `nothing leads to ${describeNode(node)}, so it never runs.`)),
    ...beyond.map(asWarning),
  ];
}

/** The nodes that some path from the start comes to, nearest first. */
export function reachableNodes(workflow: Workflow): Set<WorkflowNode> {
  const reached = new Set(targets(workflow, [workflow.start]));
  for (const node of reached) for (const next of targets(workflow, transitionsOf(node))) reached.add(next);
  return reached;
}

/** Whether every path from the start comes to an end or a kill. Checks that follow paths need it. */
export function canBeWalked(workflow: Workflow): boolean {
  if (workflow.nodes.size > MAX_NODES) return false;
  const reachable = reachableNodes(workflow);
  const transitions = [workflow.start, ...[...reachable].flatMap(transitionsOf)];
  return transitions.every(({ to }) => workflow.nodes.has(to)) && checkLoops(workflow, reachable).length === 0;
}

function targets(workflow: Workflow, transitions: Transition[]): WorkflowNode[] {
  return transitions.flatMap(({ to }) => workflow.nodes.get(to) ?? []);
}

function checkNames(nodes: WorkflowNode[]): Problem[] {
  const problems: Problem[] = [];
  const seen = new Map<string, WorkflowNode>();
  for (const node of nodes) {
    const { name, at } = node;
    const first = seen.get(name);
    if (first) problems.push(invalid(at, "E0705", `"${name}" already names the node on line ${first.at.line}.`));
    else seen.set(name, node);
    if (name.length > MAX_NAME_LENGTH) {
      problems.push(invalid(at, "E0724", `this name has ${name.length} characters. The limit is ${MAX_NAME_LENGTH}.`));
    }
  }
  return problems;
}

function checkTransitions(workflow: Workflow, nodes: Set<WorkflowNode>): Problem[] {
  const lost = [...nodes].flatMap((node) =>
    transitionsOf(node).flatMap((transition) => checkArrival(workflow, describeNode(node), transition)),
  );
  return [...lost, ...checkLoops(workflow, nodes)];
}

function checkArrival(workflow: Workflow, from: string, { to, at }: Transition): Problem[] {
  if (to === "" || workflow.nodes.has(to)) return [];
  return [
    invalid(at, "E0708", `${from} goes to "${to}", which is not a node.${didYouMean(to, workflow.nodes.keys())}`),
  ];
}

function checkLoops(workflow: Workflow, nodes: Set<WorkflowNode>): Problem[] {
  const problems: Problem[] = [];
  const unvisited = new Set(nodes);
  const path: string[] = [];

  function visit(node: WorkflowNode | undefined): void {
    if (!node || !unvisited.delete(node)) return;
    path.push(node.name);
    for (const { to, at } of transitionsOf(node)) {
      if (to === node.name) problems.push(invalid(at, "E0706", `${describeNode(node)} goes to itself.`));
      else if (path.includes(to)) {
        const loop = [...path.slice(path.indexOf(to)), to].join(" -> ");
        problems.push(invalid(at, "E0707", `${describeNode(node)} closes a loop, which Oozie forbids: ${loop}.`));
      } else visit(workflow.nodes.get(to));
    }
    path.pop();
  }

  for (const node of nodes) visit(node);
  return problems;
}
