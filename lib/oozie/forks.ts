// Oozie's rules for forks and joins. They see to it that no node can run twice, and that no join waits for ever.
import { describeNode, reachableNodes } from "./graph.ts";
import { invalid, type Position, type Problem } from "./problems.ts";
import {
  type ActionNode,
  type DecisionNode,
  type ForkNode,
  type JoinNode,
  nodeNamed,
  type Transition,
  transitionsOf,
  type Workflow,
  type WorkflowNode,
} from "./workflow.ts";

/**
 * The join at which the paths of `fork` meet: the first that one of them comes to, trying `ok` before `error` and
 * stepping over inner forks. Undefined if none does, which only a workflow that skips these rules can have.
 */
export function joinOf(workflow: Workflow, fork: ForkNode): JoinNode | undefined {
  const found = new Map<string, JoinNode | undefined>();

  function firstJoin(transitions: Transition[]): JoinNode | undefined {
    for (const { to } of transitions) {
      if (!found.has(to)) found.set(to, joinFrom(nodeNamed(workflow, to)));
      if (found.get(to)) return found.get(to);
    }
    return undefined;
  }

  function joinFrom(node: WorkflowNode): JoinNode | undefined {
    if (node.kind === "join") return node;
    const join = firstJoin(transitionsOf(node));
    return join && node.kind === "fork" ? firstJoin([join.next]) : join;
  }

  return firstJoin(fork.paths);
}

/** For a workflow that `canBeWalked`. */
export function checkForks(workflow: Workflow): Problem[] {
  const nodes = [...reachableNodes(workflow)];
  const forks = nodes.filter((node) => node.kind === "fork");
  const joins = nodes.filter((node) => node.kind === "join");
  if (forks.length === joins.length) return new ForkWalk(workflow).problems;

  const paired = new Set(forks.map((fork) => joinOf(workflow, fork)));
  const odd = forks.find((fork) => !joinOf(workflow, fork)) ?? joins.find((join) => !paired.has(join)) ?? forks[0];
  const counts = `${forks.length} fork(s) and ${joins.length} join(s)`;
  return [invalid((odd ?? workflow.element).at, "E0730", `forks and joins come in pairs, but there are ${counts}.`)];
}

/** How a path came to a node. */
interface Way {
  from?: WorkflowNode;
  /** The innermost fork that is still open. */
  fork?: ForkNode;
  /** The first decision on the path. Paths that parted there can meet again, for only one of them is taken. */
  decision?: string;
  afterError?: boolean;
}

/** Goes through each node once, depth first. The order matters: it gives Oozie's verdict on every graph. */
class ForkWalk {
  readonly problems: Problem[] = [];
  readonly #visited = new Set<WorkflowNode>();
  readonly #firstWays = new Map<WorkflowNode, Way>();
  readonly #forkOfJoin = new Map<JoinNode, ForkNode>();

  constructor(private readonly workflow: Workflow) {
    this.#follow(workflow.start, {});
  }

  #follow({ to, at }: Transition, way: Way): void {
    const node = nodeNamed(this.workflow, to);
    if (node.kind === "join") this.#arriveAtJoin(node, at, way.fork);
    else if (node.kind === "end") this.#arriveAtEnd(at, way);
    else if (node.kind !== "kill") {
      if (!way.afterError) this.#checkRunsOnce(node, at, way);
      if (this.#visited.has(node)) return;
      this.#visited.add(node);
      this.#leave(node, { ...way, from: node });
    }
  }

  #leave(node: ActionNode | DecisionNode | ForkNode, way: Way): void {
    if (node.kind === "fork") this.#leaveFork(node, way);
    else if (node.kind === "decision") {
      for (const exit of transitionsOf(node)) this.#follow(exit, { ...way, decision: way.decision ?? node.name });
    } else {
      this.#follow(node.ok, way);
      this.#follow(node.error, { ...way, afterError: true });
    }
  }

  #leaveFork(fork: ForkNode, way: Way): void {
    const before = this.problems.length;
    const started = new Set<string>();
    for (const path of fork.paths) {
      const { kind } = nodeNamed(this.workflow, path.to);
      if (started.has(path.to) && kind !== "join" && kind !== "kill") {
        this.#report(path.at, "E0744", `fork "${fork.name}" starts "${path.to}" twice. Remove one of the paths.`);
      } else this.#follow(path, { ...way, fork });
      started.add(path.to);
    }

    const joins = [...this.#forkOfJoin].filter(([, owner]) => owner === fork).map(([join]) => join);
    const [join] = joins;
    if (joins.length > 1) {
      const names = joins.map(({ name }) => `"${name}"`).join(" and ");
      this.#report(fork.at, "E0757", `the paths of fork "${fork.name}" go to ${names}. They must meet at one join.`);
    } else if (join) this.#follow(join.next, { ...way, from: join });
    else if (this.problems.length === before) {
      this.#report(fork.at, "E0733", `no path of fork "${fork.name}" comes to a join.`);
    }
  }

  #arriveAtJoin(join: JoinNode, at: Position, fork: ForkNode | undefined): void {
    const owner = this.#forkOfJoin.get(join);
    if (!fork) this.#report(at, "E0742", `this path comes to join "${join.name}" with no fork open.`);
    else if (!owner) this.#forkOfJoin.set(join, fork);
    else if (owner !== fork) {
      const message = `join "${join.name}" closes both "${owner.name}" and "${fork.name}". Give each fork its own.`;
      this.#report(at, "E0758", message);
    }
  }

  #arriveAtEnd(at: Position, { from, fork }: Way): void {
    if (!from || !fork) return;
    const advice = "Go to its join, or to a kill node.";
    this.#report(at, "E0737", `${describeNode(from)} goes to the end from inside fork "${fork.name}". ${advice}`);
  }

  #checkRunsOnce(node: WorkflowNode, at: Position, way: Way): void {
    const first = this.#firstWays.get(node);
    if (!first) this.#firstWays.set(node, way);
    else if (way.decision === undefined || way.decision !== first.decision) {
      const sources = `"${first.from?.name}" and "${way.from?.name}"`;
      this.#report(at, "E0743", `${describeNode(node)} could run twice: ${sources} both go to it. Join them first.`);
    }
  }

  #report(at: Position, code: string, message: string): void {
    this.problems.push(invalid(at, code, message));
  }
}
