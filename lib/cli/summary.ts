// What a command says of a run, to people and to scripts.
import { TASK_COUNTERS } from "../hadoop/counter-groups.ts";
import type { Counters, Usage } from "../mapreduce/job.ts";
import { costOf, dollars } from "../mapreduce/plan/cost.ts";
import { addUsage } from "../mapreduce/totals.ts";
import type { NodeRecord, RunRecord } from "../workflows/runs/records.ts";
import { counted, duration, grouped } from "./words.ts";

export function resultJson({ id, name, status, message }: RunRecord, actions: NodeRecord[]) {
  return {
    id,
    name,
    status,
    message,
    actions: actions.map(({ name, type, status, errorCode, errorMessage, counters }) => {
      return { name, type, status, errorCode, errorMessage, counters };
    }),
    usage: usageJson(usageOf(actions)),
  };
}

const usageOf = (actions: NodeRecord[]) => addUsage(actions.flatMap(({ usage }) => usage ?? []));

/** For an action that has ended, or is waiting to be tried again. The message of its error waits for the result. */
export function describeAction(action: NodeRecord): string {
  const { name, status, errorCode, errorMessage, attempt, started, ended, retryAt, counters = {}, notes = [] } = action;
  if (ended === undefined) {
    const next = retryAt
      ? `Trying again at ${new Date(retryAt).toLocaleTimeString("en-GB")}.`
      : "The run is suspended.";
    return `${name}: attempt ${attempt + 1} failed. ${next}\n${indent(errorMessage ?? "")}`;
  }
  const outcome = [errorCode ? `${status} (${errorCode})` : status, `in ${duration(ended - started)}`].join(" ");
  const details = [...notes, ...usersCounters(counters)].map(indent);
  return [`${name}: ${[outcome, ...recordCounts(counters)].join(", ")}`, ...details].join("\n");
}

/** Each error is told once: a kill node's message often repeats that of the action before it. */
export function describeResult(run: RunRecord, actions: NodeRecord[]): string {
  const { id, name, status, message = "", created, ended = created } = run;
  const usage = usageOf(actions);
  const untold = actions.filter(({ errorMessage }) => errorMessage && !message.includes(errorMessage));
  return [
    ...untold.map(({ name, errorMessage }) => `${name}: ${errorMessage}`),
    ...(message ? [message.trim()] : []),
    ...(usage.tasks > 0 ? [`Used ${describeUsage(usage)}`] : []),
    `${name}: ${status} in ${duration(ended - created)} (${id})`,
  ].join("\n");
}

function recordCounts({ [TASK_COUNTERS]: tasks }: Counters): string[] {
  const read = tasks?.MAP_INPUT_RECORDS;
  const written = tasks?.REDUCE_OUTPUT_RECORDS ?? tasks?.MAP_OUTPUT_RECORDS;
  return read === undefined || written === undefined
    ? []
    : [`${counted(read, "record")} in`, `${grouped(written)} out`];
}

function usersCounters(counters: Counters): string[] {
  return Object.entries(counters)
    .filter(([group]) => !/^(org\.apache\.hadoop\.|Shuffle Errors$|windrow)/.test(group))
    .flatMap(([group, counts]) =>
      Object.entries(counts).map(([name, count]) => `${group}: ${name} = ${grouped(count)}`),
    );
}

const indent = (text: string) => text.replace(/^/gm, "  ");

export function describeUsage(usage: Usage): string {
  return [
    counted(usage.tasks, "task"),
    counted(usage.reads + usage.writes, "S3 request"),
    `${usage.gigabyteSeconds.toFixed(usage.gigabyteSeconds < 10 ? 2 : 0)} GB-seconds`,
    `${counted(usage.transitions, "transition")}: ${dollars(costOf(usage).total)} at AWS's prices`,
  ].join(", ");
}

/** For `--json`. */
export const usageJson = (usage: Usage) => ({ ...usage, dollars: costOf(usage).total });
