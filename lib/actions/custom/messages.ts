// What a custom action's thread is told, and what it answers.
import type { Properties } from "../../hadoop/configuration.ts";
import type { Root } from "../../hadoop/root.ts";
import type { XmlElement } from "../../oozie/xml/element.ts";
import type { Code } from "../../programs/typescript/code.ts";
import type { ErrorKind } from "../action-error.ts";
import type { ActionCall } from "./define-action.ts";

export interface Request extends Pick<ActionCall, "name" | "runId" | "attempt" | "configuration" | "properties"> {
  code: Code;
  element: XmlElement;
  root: Root;
}

export type Reply = { data: Properties } | { error: { kind: ErrorKind; code: string; message: string } };

/** For an error that the action's own code has not named. */
export const ERROR_CODE = "ACTION001";
