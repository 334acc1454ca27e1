import { UserError } from "../errors.ts";

export const ERROR_KINDS = ["transient", "non-transient", "error", "failed"] as const;

/**
 * Oozie's four ways for an action to go wrong.
 * - "transient": it is tried again, `oozie.wf.action.max.retries` times, and then counts as non-transient.
 * - "non-transient": the run is suspended until someone resumes it. Under `windrow run` nobody can, so it fails.
 * - "error": the action takes its error transition, once its `retry-max` is used up.
 * - "failed": the run fails, once the action's `retry-max` is used up.
 */
export type ErrorKind = (typeof ERROR_KINDS)[number];

export class ActionError extends UserError {
  override name = "ActionError";

  /** `code` is what `wf:errorCode` gives. */
  constructor(
    readonly kind: ErrorKind,
    override readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** A sub-workflow has ended, and not well. As in Oozie, its action has no error code. */
export class ChildError extends ActionError {
  constructor(
    readonly status: string,
    message: string,
  ) {
    super("error", "", message);
  }
}
