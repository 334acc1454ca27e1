// An action is a loop. Each step says what is to happen next, and one Choice sends the execution there:
//
//   NAME ─► NAME: next ─► ok | error
//              ├─► tasks | many tasks | wait ─► continue ─► NAME: next        any error ─► abort ─► NAME: next
//              └─► hold ─► NAME
import { traitsOf } from "../actions/kinds.ts";
import type { ActionNode } from "../oozie/workflow.ts";
import { type Catcher, type ChoiceState, INVOKE_AND_WAIT, type State, type Template } from "./asl.ts";
import { type Callee, callStep, distributedTasks, inlineTasks } from "./calls.ts";
import { type NextForMachine, SIGNALS } from "./protocol.ts";
import type { Scope } from "./scope.ts";

/** What a node's states need of the machine round them. */
export interface CompileContext {
  scope: Scope;
  stepFunction: Callee;
  /** The first state of the node called `name`. */
  stateOf(name: string): string;
  /** The state to go to once the run has ended, or cannot go on. */
  leave(): string;
}

export const catching = (error: string, Next: string): Catcher => ({
  ErrorEquals: [error],
  ResultPath: "$.error",
  Next,
});

export const when = (move: NextForMachine["do"], Next: string): ChoiceState["Choices"][number] => ({
  Variable: "$.next.do",
  StringEquals: move,
  Next,
});

/** The rule that keeps a suspended run at `node`, which it enters again, at `entry`, once it is resumed. */
export function whenHeld(node: string, entry: string, { scope, stepFunction, leave }: CompileContext) {
  const hold = scope.state(node, "hold", () => ({
    ...callStep(stepFunction, { step: "hold", node, state: entry, "token.$": "$$.Task.Token" }),
    Resource: INVOKE_AND_WAIT,
    ResultPath: null,
    OutputPath: "$",
    Catch: [catching("States.ALL", leave())],
    Next: entry,
  }));
  return when("hold", hold);
}

/** Builds the action's first state, which is called `entry`, and leaves the rest of them with the scope. */
export function actionStates(node: ActionNode, entry: string, context: CompileContext): State {
  const { scope, stepFunction, stateOf, leave } = context;
  const state = (role: string, build: () => State) => scope.state(node.name, role, build);
  const at = { node: node.name, state: entry };

  const orLeave = () => [catching("States.ALL", leave())];
  const orAbort = () => [catching(SIGNALS.ended, leave()), catching("States.ALL", abort())];
  const step = (callee: Callee, event: Template, Catch: Catcher[]): State => ({
    ...callStep(callee, { ...event, ...at }),
    Catch,
    Next: state("next", choose),
  });

  const abort = (): string =>
    state("abort", () => step(stepFunction, { step: "abort", "error.$": "$.error" }, orLeave()));

  const carryOn = () =>
    state("continue", () =>
      step({ "FunctionName.$": "$.next.function" }, { step: "continue", "resume.$": "$.next.resume" }, orAbort()),
    );

  const wait = () => state("wait", () => ({ Type: "Wait", SecondsPath: "$.next.seconds", Next: carryOn() }));

  const tasks = (role: "tasks" | "many tasks", map: typeof inlineTasks | typeof distributedTasks) => {
    const build = () => ({ ...map(scope.names.take(node.name, `one of ${role}`)), Catch: orAbort(), Next: carryOn() });
    return when(role, state(role, build));
  };

  const choose = (): State => ({
    Type: "Choice",
    Choices: [
      when("ok", stateOf(node.ok.to)),
      when("error", stateOf(node.error.to)),
      ...(traitsOf(node.type).runsTasks ? [tasks("tasks", inlineTasks), tasks("many tasks", distributedTasks)] : []),
      when("wait", wait()),
      whenHeld(node.name, entry, context),
    ],
    Default: carryOn(),
  });

  return step(stepFunction, { step: "enter" }, orAbort());
}
