import type { Method } from "../../client/oozie/call.ts";

export type Parameters = Record<string, string | undefined>;

/** `resource` is what follows /oozie/v2/. Gives the reply's body, and throws if it is an error. */
export type Client = (method: Method, resource: string, parameters?: Parameters, body?: string) => Promise<string>;

export function queryOf(parameters: Parameters): URLSearchParams {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) if (value !== undefined) query.set(name, value);
  return query;
}
