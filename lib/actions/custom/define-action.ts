// What users write an action type with.
import type { ErrorKind } from "../action-error.ts";

export interface ActionElement {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: ActionElement[];
}

export interface ActionCall {
  /** The name of the node, and the id of its run. */
  name: string;
  runId: string;
  /** Counted from 0. */
  attempt: number;
  /** The action's own element, with its EL evaluated. Its `<prepare>` has been carried out. */
  element: ActionElement;
  /** The trimmed text of the element's first child called `name`, or of all of them. */
  text(name: string): string | undefined;
  texts(name: string): string[];
  /** Its `<configuration>`, over `<global>` and the other defaults. */
  configuration: Record<string, string>;
  /** The job's properties. */
  properties: Record<string, string>;
  /** The local path or the s3:// URL that a path in the workflow stands for. */
  path(path: string): string;
  /** An error of one of Oozie's kinds, to throw. Any other that is thrown is of the kind "error". */
  error(kind: ErrorKind, code: string, message: string): Error;
}

/** For `wf:actionData`. */
export type ActionData = Record<string, string | number | boolean>;

export interface CustomAction {
  /** Runs on a thread of its own, which ends when it returns or the run is killed. What it prints is logged. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit
  run(call: ActionCall): void | ActionData | Promise<void | ActionData>;
}

/** Declares an action type. Make it the default export of actions/TYPE.ts, beside the workflow. */
export function defineAction(action: CustomAction): CustomAction {
  return action;
}
