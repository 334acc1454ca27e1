// Turns a workflow's graph into a state machine. The rest of the definition is read at run time, by the steps.
import { joinOf } from "../oozie/forks.ts";
import { DefinitionError, invalid, unsupported } from "../oozie/problems.ts";
import { type DecisionNode, type ForkNode, type JoinNode, nodeNamed, type Workflow } from "../oozie/workflow.ts";
import { actionStates, type CompileContext, catching, when, whenHeld } from "./action-states.ts";
import type { ChoiceState, State, StateMachine } from "./asl.ts";
import { type Callee, callStep } from "./calls.ts";
import { SIGNALS } from "./protocol.ts";
import { Scope, StateNames } from "./scope.ts";

/** Far more than fit in a Step Functions definition. Paths that leave nested forks are copied, and could multiply. */
const MAX_STATES = 200_000;

/** Stands for a node in the names of the states that end a run. No node's name has brackets. */
const RUN = "(run)";

/** `stepFunction` is the name or ARN of the function that handles steps. */
export function compile(workflow: Workflow, stepFunction: string): StateMachine {
  const machine = { workflow, names: new StateNames(), stepFunction: { FunctionName: stepFunction } };
  return { Comment: "An Oozie workflow, compiled by windrow", ...new Path(machine).compileFrom(workflow.start.to) };
}

type Exits = Omit<ChoiceState, "Type">;

interface Machine {
  workflow: Workflow;
  names: StateNames;
  stepFunction: Callee;
}

/** The whole workflow, or one path of `fork`. Whatever a path can reach before its join is copied into it. */
class Path implements CompileContext {
  readonly scope: Scope;
  readonly stepFunction: Callee;

  constructor(
    private readonly machine: Machine,
    private readonly fork?: { node: ForkNode; join: JoinNode | undefined },
  ) {
    this.scope = new Scope(machine.names);
    this.stepFunction = machine.stepFunction;
  }

  compileFrom(start: string): StateMachine {
    return this.scope.finish(this.stateOf(start));
  }

  stateOf = (name: string): string => this.scope.state(name, undefined, (entry) => this.#firstState(name, entry));

  /** Only a failure gets out of a Parallel, and stops its other branches. The top level then closes the run. */
  leave = (): string => {
    if (this.fork) {
      const build = (): State => ({ Type: "Fail", Error: SIGNALS.ended, CausePath: "$.error.Cause" });
      return this.scope.state(this.fork.node.name, "leave", build);
    }
    return this.scope.state(RUN, "close", () => ({
      ...callStep(this.stepFunction, { step: "close", "error.$": "$.error" }),
      Next: this.scope.state(RUN, "outcome", () => ({ Type: "Choice", ...this.#outcome() })),
    }));
  };

  #firstState(name: string, entry: string): State {
    const { workflow, names } = this.machine;
    const node = nodeNamed(workflow, name);
    if (names.count > MAX_STATES) {
      throw new DefinitionError([unsupported(node.at, `The workflow needs more than ${MAX_STATES} states.`)]);
    }
    switch (node.kind) {
      case "action":
        return actionStates(node, entry, this);
      case "decision":
        return this.#enter(name, entry, () => this.#cases(node));
      case "fork":
        return this.#parallel(node);
      case "join":
        return this.#join(node);
      default:
        return this.#enter(name, entry, () => this.#ending(name, node.kind));
    }
  }

  /** A node that is one step, and then a choice among `exits`. */
  #enter(node: string, entry: string, exits: () => Exits): State {
    const Next = this.scope.state(node, "next", () => {
      const { Choices, Default } = exits();
      return { Type: "Choice", Choices: [...Choices, whenHeld(node, entry, this)], Default };
    });
    const Catch = [catching("States.ALL", this.leave())];
    return { ...callStep(this.stepFunction, { step: "enter", node, state: entry }), Catch, Next };
  }

  #cases(node: DecisionNode): Exits {
    const targets = new Set([...node.cases, node.default].map(({ to }) => to));
    return {
      Choices: [...targets].map((to) => when(`go to ${to}`, this.stateOf(to))),
      Default: this.stateOf(node.default.to),
    };
  }

  #parallel(node: ForkNode): State {
    const join = joinOf(this.machine.workflow, node);
    const Branches = node.paths.map(({ to }) => new Path(this.machine, { node, join }).compileFrom(to));
    const exit = join ? { Next: this.stateOf(join.next.to) } : { End: true as const };
    return { Type: "Parallel", Branches, ResultPath: null, Catch: [catching("States.ALL", this.leave())], ...exit };
  }

  #join(node: JoinNode): State {
    if (node === this.fork?.join) return { Type: "Succeed" };
    const message = this.fork
      ? `The paths of fork "${this.fork.node.name}" reach more than one join. Lead them all to the same one.`
      : `The join "${node.name}" can be reached with no fork before it.`;
    throw new DefinitionError([this.fork ? unsupported(node.at, message) : invalid(node.at, "E0742", message)]);
  }

  /** As in Oozie, a path that reaches a kill or the end takes the whole run with it. */
  #ending(name: string, kind: "kill" | "end"): Exits {
    if (this.fork) return { Choices: [], Default: this.#failure(name, SIGNALS.ended) };
    return kind === "kill" ? { Choices: [], Default: this.#failure(name, "Windrow.Killed") } : this.#outcome();
  }

  #outcome(): Exits {
    const success = this.scope.state(RUN, "succeed", () => ({ Type: "Succeed" }));
    return { Choices: [when("succeed", success)], Default: this.#failure(RUN, "Windrow.Failed") };
  }

  #failure(node: string, error: string): string {
    return this.scope.state(node, "fail", () => ({ Type: "Fail", Error: error, CausePath: "$.next.message" }));
  }
}
