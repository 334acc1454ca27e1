// A workflow definition as plain data. Text is as it was written: `${…}` is evaluated when a node runs.
import type { Position } from "./problems.ts";
import type { XmlElement } from "./xml/element.ts";

export interface Workflow {
  /** May hold EL. */
  name: string;
  /** The version of the schema, such as "0.5". */
  version: string;
  parameters: Parameter[];
  /** `<global>`: the job-xml and configuration that every action starts from. */
  global?: XmlElement;
  start: Transition;
  /** By name, in document order. */
  nodes: ReadonlyMap<string, WorkflowNode>;
  /** The `<workflow-app>` that all of this was read from. */
  element: XmlElement;
}

/** What Oozie calls the start, where it lists nodes by name. */
export const START = ":start:";

export interface Parameter {
  name: string;
  /** The default. A parameter with none must be given. */
  value?: string;
  at: Position;
}

export interface Transition {
  /** The name of a node. */
  to: string;
  at: Position;
}

export type WorkflowNode = ActionNode | DecisionNode | ForkNode | JoinNode | KillNode | EndNode;

interface Named {
  name: string;
  at: Position;
}

export interface ActionNode extends Named {
  kind: "action";
  /** The name of `body`: "map-reduce", "shell", or any other, which `defineAction` may supply. */
  type: string;
  /** The element that says what to do. Each action type reads its own. */
  body: XmlElement;
  ok: Transition;
  error: Transition;
  /** The attributes retry-max, retry-interval (in minutes) and retry-policy. Each may hold EL. */
  retry: { max?: string; interval?: string; policy?: string };
}

export interface DecisionNode extends Named {
  kind: "decision";
  /** The first whose predicate gives "true" is taken. */
  cases: Case[];
  default: Transition;
}

export interface Case extends Transition {
  predicate: string;
}

export interface ForkNode extends Named {
  kind: "fork";
  paths: Transition[];
}

export interface JoinNode extends Named {
  kind: "join";
  next: Transition;
}

export interface KillNode extends Named {
  kind: "kill";
  message: string;
}

export interface EndNode extends Named {
  kind: "end";
}

/** Every way out of `node`, in document order. */
export function transitionsOf(node: WorkflowNode): Transition[] {
  switch (node.kind) {
    case "action":
      return [node.ok, node.error];
    case "decision":
      return [...node.cases, node.default];
    case "fork":
      return node.paths;
    case "join":
      return [node.next];
    default:
      return [];
  }
}

export function actionsOf(workflow: Workflow): ActionNode[] {
  return [...workflow.nodes.values()].filter((node) => node.kind === "action");
}

/** For a workflow that has passed its checks, where every transition names a node. */
export function nodeNamed(workflow: Workflow, name: string): WorkflowNode {
  const node = workflow.nodes.get(name);
  if (!node) throw new Error(`The workflow ${workflow.name} has no node "${name}".`);
  return node;
}
