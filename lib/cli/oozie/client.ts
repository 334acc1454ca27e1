// Reaches the API: over HTTP if a server is named, and otherwise by calling it in this process.
import { messageOf, Refusal, UserError } from "../../errors.ts";
import type { Method } from "../../server/route.ts";
import type { Arity, Given } from "../hadoop-options.ts";
import { loginName } from "../job-settings.ts";

export const CLIENT_OPTIONS = {
  oozie: "one",
  stack: "one",
  root: "one",
  doas: "one",
  auth: "one",
  timezone: "one",
  localtime: "flag",
  verbose: "flag",
  json: "flag",
} satisfies Record<string, Arity>;

export type ClientOptions = Given<keyof typeof CLIENT_OPTIONS>;

export type Parameters = Record<string, string | undefined>;

/** `resource` is what follows /oozie/v2/. Gives the reply's body, and throws if it is an error. */
export type Client = (method: Method, resource: string, parameters?: Parameters, body?: string) => Promise<string>;

export interface Caller {
  /** By default the login name. */
  user?: string;
  /** The file that the job's properties came from. */
  config?: string;
}

export const lastOf = (values: string[] | undefined): string | undefined => values?.at(-1);

/** The URL of the server to ask, if there is one. */
export const serverOf = ({ oozie, stack }: ClientOptions): string | undefined =>
  lastOf(oozie) ?? (stack ? undefined : process.env.OOZIE_URL);

export function queryOf(parameters: Parameters): URLSearchParams {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) if (value !== undefined) query.set(name, value);
  return query;
}

export async function withClient(given: ClientOptions, caller: Caller, work: (client: Client) => Promise<void>) {
  const [stack, root, doAs, auth] = [given.stack, given.root, given.doas, given.auth].map(lastOf);
  const url = serverOf(given);
  const user = caller.user || loginName();
  if (auth && auth.toLowerCase() !== "simple") throw new Refusal(`-auth ${auth} is not supported. Set WINDROW_TOKEN.`);
  if (!url) {
    const { withLocalClient } = await import("./local.ts");
    return withLocalClient({ stack, root, config: caller.config }, doAs ?? user, work);
  }
  if (stack !== undefined || root !== undefined) {
    throw new Refusal(`--stack and --root are for the server to choose, and this command goes to the one at ${url}.`);
  }
  return work(httpClient(url, { "user.name": user, doAs }));
}

function httpClient(url: string, identity: Parameters): Client {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Refusal(`"${url}" is not a server's URL. Write it as http://localhost:11000/oozie.`);
  }
  const token = process.env.WINDROW_TOKEN;
  const headers = {
    "content-type": "application/xml;charset=UTF-8",
    ...(token && { authorization: `Bearer ${token}` }),
  };

  return async (method, resource, parameters, body) => {
    const address = `${url.replace(/\/+$/, "")}/v2/${resource}?${queryOf({ ...parameters, ...identity })}`;
    const response = await fetch(address, { method, headers, body }).catch((error) => {
      throw new UserError(`Cannot reach ${url}: ${messageOf(error.cause ?? error)}. Is "windrow serve" running there?`);
    });
    const text = await response.text();
    if (response.ok) return text;
    const message = errorMessageIn(text) ?? response.headers.get("oozie-error-message");
    throw new (response.status < 500 ? Refusal : UserError)(message ?? `${url} answered ${response.status}.`);
  };
}

/** The header holds the same message, but in one line of ASCII. */
function errorMessageIn(body: string): string | undefined {
  try {
    return JSON.parse(body).errorMessage;
  } catch {
    return undefined;
  }
}

/** The one of `table`'s options that was given, and its value. */
export function soleChoice<Entry>(given: Given<string>, table: Record<string, Entry>): [Entry, string] {
  const [first, second] = Object.entries(table).filter(([name]) => given[name]);
  if (first && second) throw new Refusal(`Give only one of -${first[0]} and -${second[0]}.`);
  if (!first) throw new Refusal(`Say what to do, with one of: -${Object.keys(table).join(", -")}.`);
  return [first[1], lastOf(given[first[0]]) ?? ""];
}
