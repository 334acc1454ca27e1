import type { Call, Reply } from "../client/oozie/call.ts";
import { Refusal } from "../errors.ts";

export interface HttpReply extends Reply {
  /** By default 200. */
  status?: number;
  headers?: Record<string, string>;
}

export interface Route {
  method: string;
  /** Matches the whole path. Its group, if it has one, is the call's `id`. */
  path: RegExp;
  answer(call: Call): HttpReply | Promise<HttpReply>;
}

/** A refusal whose HTTP status does not follow from its code. */
export class HttpRefusal extends Refusal {
  constructor(
    readonly status: number,
    reason: string,
    code: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(reason, code);
  }
}
