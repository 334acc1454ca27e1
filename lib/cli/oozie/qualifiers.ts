// The options of `windrow job`: one says what to do, and the others qualify it.
import { Refusal } from "../../errors.ts";
import type { Arity, Given } from "../hadoop-options.ts";
import { API_OPTIONS } from "./options.ts";

const SUBMISSIONS = ["run", "submit", "dryrun"];
const SLA_OPERATIONS = ["slaenable", "sladisable", "slachange"];

/** What follows each, and the operations that it goes with: for any job, or for ids that end in one letter. */
const QUALIFIERS: Record<string, [Arity, ...string[]]> = {
  offset: ["one", "info"],
  len: ["one", "info"],
  filter: ["one", "info C"],
  order: ["one", "info C"],
  allruns: ["flag", "info C"],
  logfilter: ["one", "log", "errorlog", "auditlog"],
  interval: ["one", "poll"],
  timeout: ["one", "poll"],
  value: ["one", "change", "slachange"],
  diff: ["one", "update C"],
  action: ["one", "kill C", "ignore C", "rerun C", "log C", "missingdeps C", ...SLA_OPERATIONS],
  date: ["one", "kill C", "ignore C", "rerun C", "rerun B", "log C", "missingdeps C", ...SLA_OPERATIONS],
  coordinator: ["one", "rerun B", ...SLA_OPERATIONS.map((name) => `${name} B`)],
  refresh: ["flag", "rerun C", "rerun B"],
  nocleanup: ["flag", "rerun C", "rerun B"],
  failed: ["flag", "rerun C", "rerun B"],
};

const KIND_NAMES: Record<string, string> = { C: "a coordinator", B: "a bundle" };

export function jobOptions(operations: string[]): Record<string, Arity> {
  const arities = [
    ...operations.map((name) => [name, SUBMISSIONS.includes(name) ? "flag" : "one"]),
    ...Object.entries(QUALIFIERS).map(([name, [arity]]) => [name, arity]),
  ];
  return { ...API_OPTIONS, config: "one", D: "one", ...Object.fromEntries(arities) };
}

/** An option that was passed over would turn "kill these actions" into "kill the whole job". */
export function checkQualifiers(given: Given<string>, id: string): void {
  const letter = /-([WCB])(@|$)/.exec(id)?.[1];
  for (const [name, [, ...places]] of Object.entries(QUALIFIERS)) {
    const uses = places.map((place) => place.split(" "));
    if (!given[name] || uses.some(([operation = "", kind = letter]) => given[operation] && kind === letter)) continue;
    const phrases = uses.map(([operation, kind]) => `-${operation}${kind ? ` of ${KIND_NAMES[kind]}` : ""}`);
    throw new Refusal(`-${name} goes only with: ${phrases.join(", ")}.`);
  }
}
