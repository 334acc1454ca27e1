import { readFileSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf } from "../../errors.ts";
import type { JobContext } from "../context.ts";
import type { Owner } from "../job.ts";

export function thisProcess(): Owner {
  return { kind: "process", host: hostname(), pid: process.pid, started: startOf(process.pid) ?? "" };
}

/** False only when the owner is known to have ended. */
export async function isAlive(owner: Owner, context: Pick<JobContext, "isExecutionRunning">): Promise<boolean> {
  if (owner.kind === "execution") return (await context.isExecutionRunning?.(owner.arn)) ?? true;
  if (owner.host !== hostname()) return true;
  if (owner.started) return startOf(owner.pid) === owner.started;
  try {
    return process.kill(owner.pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

export function describeOwner(owner: Owner): string {
  return owner.kind === "execution" ? `execution ${owner.arn}` : `process ${owner.pid} on ${owner.host}`;
}

/** On Linux, the start time of a live process, which tells it from a later one with the same id. */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const [state, ...fields] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return state === "Z" ? undefined : fields[18];
  } catch {
    return undefined;
  }
}
