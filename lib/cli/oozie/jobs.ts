import { Refusal } from "../../errors.ts";
import { takeAllOptions } from "../hadoop-options.ts";
import { CLIENT_OPTIONS, lastOf, withClient } from "./options.ts";
import { describeRuns } from "./pages.ts";
import { printer } from "./printing.ts";

const OPTIONS = {
  ...CLIENT_OPTIONS,
  jobtype: "one",
  filter: "one",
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
  const [jobtype, filter, offset, len] = [given.jobtype, given.filter, given.offset, given.len].map(lastOf);
  const print = printer(given);
  await withClient(given, {}, async (client) => {
    print(await client(action ? "PUT" : "GET", "jobs", { action, jobtype, filter, offset, len }), describeRuns);
  });
}
