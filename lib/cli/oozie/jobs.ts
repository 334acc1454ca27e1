import { Refusal } from "../../errors.ts";
import { takeAllOptions } from "../hadoop-options.ts";
import { API_OPTIONS, passedOn, withApi } from "./options.ts";
import { describeBulk, describeRuns } from "./pages.ts";
import { printer } from "./printing.ts";

const OPTIONS = {
  ...API_OPTIONS,
  jobtype: "one",
  filter: "one",
  bulk: "one",
  offset: "one",
  len: "one",
  kill: "flag",
  suspend: "flag",
  resume: "flag",
} as const;

export async function jobs(args: string[]): Promise<void> {
  const given = takeAllOptions(args, OPTIONS);
  const [action, other] = (["kill", "suspend", "resume"] as const).filter((name) => given[name]);
  if (other) throw new Refusal(`Give only one of -${action} and -${other}.`);
  const parameters = { action, ...passedOn(given, ["jobtype", "filter", "bulk", "offset", "len"]) };
  if (given.bulk && (action || given.jobtype || given.filter))
    throw new Refusal("-bulk goes only with -offset and -len.");
  const print = printer(given);
  await withApi(given, {}, async (api) => {
    print(await api(action ? "changeJobs" : "listJobs", parameters), given.bulk ? describeBulk : describeRuns);
  });
}
