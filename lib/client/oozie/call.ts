// One call of Oozie's API. The server makes it for a request, and `windrow job` makes it directly.
import type { Service } from "../service.ts";

export interface Call {
  service: Service;
  /** The job, or the action, that it is about. Empty for an operation that names none. */
  id: string;
  query: URLSearchParams;
  body: string;
  /** Who is asking, if they have said. */
  user?: string;
  /** The server's address as the caller knows it, such as `http://localhost:11000`. */
  origin?: string;
}

export interface Reply {
  /** A media type. */
  type: string;
  body: string;
}

/** As in Oozie's replies, a field with no value is null rather than absent. */
export function json(value: unknown): Reply {
  return { type: "application/json", body: JSON.stringify(value, (_name, field) => field ?? null) };
}

export const text = (body: string, type = "text/plain"): Reply => ({ type, body });
