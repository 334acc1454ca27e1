// The nodes that a run has come to. Only actions and decisions have records: the others follow from those.

import { traitsOf } from "../../actions/kinds.ts";
import { joinOf } from "../../oozie/forks.ts";
import type { ForkNode, Workflow } from "../../oozie/workflow.ts";
import { START } from "../../oozie/workflow.ts";
import { DECISION, type NodeRecord, type RunRecord } from "./records.ts";

export type Visit = Pick<NodeRecord, "name" | "type" | "status" | "started"> & Partial<NodeRecord>;

/** In the words of whatever Oozie has do the work: its own server, another workflow, or YARN. */
export function externalStatusOf({ type, status, transition, childStatus }: Visit): string | undefined {
  if (type === DECISION) return transition;
  if (status === "RUNNING" || status === "KILLED") return status;
  const { runsWorkflow, needsNoCluster } = traitsOf(type);
  if (needsNoCluster || type.startsWith(":")) return status === "OK" ? "OK" : "ERROR";
  if (status === "OK") return "SUCCEEDED";
  return runsWorkflow ? (childStatus ?? "ERROR") : "FAILED/KILLED";
}

const passed = (name: string, type: string, time: number, transition?: string): Visit => {
  return { name, type, status: "OK", started: time, ended: time, transition };
};

/** In the order in which the run came to them. As in Oozie, the start, forks, joins and the last node are among them. */
export function visitsOf(run: RunRecord, workflow: Workflow, nodes: NodeRecord[]): Visit[] {
  const visits = run.started === undefined ? [...nodes] : visitsFrom(run.started, workflow, nodes);
  const last = workflow.nodes.get(run.node ?? "");
  if (run.ended && last?.kind === "end") visits.push(passed(last.name, ":END:", run.ended));
  if (run.ended && last?.kind === "kill") {
    visits.push({ ...passed(last.name, ":KILL:", run.ended), errorCode: "E0729", errorMessage: run.message });
  }
  return visits;
}

function visitsFrom(started: number, workflow: Workflow, nodes: NodeRecord[]): Visit[] {
  const records = new Map(nodes.map((node) => [node.name, node]));
  const visits = new Map<string, Visit>();
  // A rerun keeps some records from before its start.
  const start = Math.min(started, ...nodes.map((node) => node.started));

  /** Follows a path from `name`, which it came to at `time`. Gives when it came to its join, if it has. */
  function follow(name: string | undefined, time: number): number | undefined {
    const node = workflow.nodes.get(name ?? "");
    if (node?.kind === "join") return time;
    if (node?.kind === "fork") return followFork(node, time);
    const record = node && records.get(node.name);
    if (!record) return undefined;
    visits.set(record.name, record);
    return follow(record.transition, Math.max(time, record.ended ?? time));
  }

  function followFork(fork: ForkNode, time: number): number | undefined {
    visits.set(fork.name, passed(fork.name, ":FORK:", time, "*"));
    const joined = Math.max(...fork.paths.map(({ to }) => follow(to, time) ?? Infinity));
    const join = joinOf(workflow, fork);
    if (!join || joined === Infinity) return undefined;
    visits.set(join.name, passed(join.name, ":JOIN:", joined, join.next.to));
    return follow(join.next.to, joined);
  }

  follow(workflow.start.to, start);
  const offTheWay = nodes.filter(({ name }) => !visits.has(name));
  const all = [passed(START, ":START:", start, workflow.start.to), ...visits.values(), ...offTheWay];
  return all.sort((a, b) => a.started - b.started);
}
