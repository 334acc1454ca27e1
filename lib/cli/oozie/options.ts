// The options that Oozie's commands share. They say where the API is: at a server, or else in this process.

import type { OozieApi, Parameters } from "../../client/oozie/api.ts";
import { apiOverHttp } from "../../client/oozie/over-http.ts";
import { loginName } from "../../client/settings.ts";
import { Refusal } from "../../errors.ts";
import type { Arity, Given } from "../hadoop-options.ts";
import { warn } from "../words.ts";

export const API_OPTIONS = {
  oozie: "one",
  stack: "one",
  root: "one",
  doas: "one",
  auth: "one",
  timezone: "one",
  localtime: "flag",
  verbose: "flag",
  debug: "flag",
  json: "flag",
} satisfies Record<string, Arity>;

export type ApiOptions = Given<keyof typeof API_OPTIONS>;

export interface Caller {
  /** By default the login name. */
  user?: string;
  /** The file that the job's properties came from. */
  config?: string;
}

export const lastOf = (values: string[] | undefined): string | undefined => values?.at(-1);

/** The options among `names` that are parameters of the same name. */
export const passedOn = (given: Given<string>, names: string[]): Parameters =>
  Object.fromEntries(names.map((name) => [name, lastOf(given[name])]));

/** The URL of the server to ask, if there is one. */
export const serverOf = ({ oozie, stack }: ApiOptions): string | undefined =>
  lastOf(oozie) ?? (stack ? undefined : process.env.OOZIE_URL);

export async function withApi(given: ApiOptions, caller: Caller, work: (api: OozieApi) => Promise<void>) {
  const [stack, root, doAs, auth] = [given.stack, given.root, given.doas, given.auth].map(lastOf);
  const url = serverOf(given);
  const user = caller.user || loginName();
  if (auth && auth.toLowerCase() !== "simple") throw new Refusal(`-auth ${auth} is not supported. Set WINDROW_TOKEN.`);
  if (given.debug)
    console.error(url ? `Asking ${url} as ${doAs ?? user}.` : "There is no server, so this process answers.");
  if (!url) {
    const { withApiInProcess } = await import("../../client/oozie/in-process.ts");
    return withApiInProcess({ stack, root, config: caller.config, user: doAs ?? user, warn }, work);
  }
  if (stack !== undefined || root !== undefined) {
    throw new Refusal(`--stack and --root are for the server to choose, and this command goes to the one at ${url}.`);
  }
  return work(apiOverHttp(url, { "user.name": user, doAs }));
}

/** The one of `table`'s options that was given, and its value. */
export function soleChoice<Entry>(given: Given<string>, table: Record<string, Entry>): [Entry, string] {
  const [first, second] = Object.entries(table).filter(([name]) => given[name]);
  if (first && second) throw new Refusal(`Give only one of -${first[0]} and -${second[0]}.`);
  if (!first) throw new Refusal(`Say what to do, with one of: -${Object.keys(table).join(", -")}.`);
  return [first[1], lastOf(given[first[0]]) ?? ""];
}
