// The API, apart from how it is reached: `windrow serve` brings it requests over HTTP, and `windrow job` calls it.
import { Refusal } from "../../errors.ts";
import type { Service } from "../service.ts";

export type Method = "GET" | "POST" | "PUT";

export interface Request {
  method: Method;
  /** As in the URL, with its escapes. */
  path: string;
  query: URLSearchParams;
  body: string;
  /** Who is asking, if they have said. */
  user?: string;
  /** The server's address as the caller knows it, such as `http://localhost:11000`. */
  origin?: string;
}

export interface Call extends Request {
  service: Service;
  /** What the groups of the route's pattern matched, unescaped. */
  captures: string[];
}

export interface Reply {
  status: number;
  type: string;
  body: string | Uint8Array;
  headers?: Record<string, string>;
}

export interface Route {
  method: Method;
  /** Matches the whole path. */
  path: RegExp;
  /** A UserError that it throws is the caller's fault. Oozie's code for it goes at the end of its message: (E0604). */
  answer(call: Call): Reply | Promise<Reply>;
}

/** A refusal with an HTTP status other than 400. */
export class HttpRefusal extends Refusal {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

/** As in Oozie's replies, a field with no value is null rather than absent. */
export function json(value: unknown, status = 200): Reply {
  return { status, type: "application/json", body: JSON.stringify(value, (_name, field) => field ?? null) };
}

export const text = (body: string, type = "text/plain"): Reply => ({ status: 200, type, body });
