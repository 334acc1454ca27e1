// A workflow's run, node by node.
import { costOf } from "../../mapreduce/cost.ts";
import type { Usage } from "../../mapreduce/job.ts";
import { jobProgress } from "../../mapreduce/progress.ts";
import { transitionsOf } from "../../oozie/workflow.ts";
import { readRun } from "../../runs/control.ts";
import { type OpenRun, openRun } from "../../runs/open-run.ts";
import type { NodeRecord, RunRecord } from "../../runs/records.ts";
import type { Call } from "../route.ts";
import type { CostView, NodeView } from "./model.ts";

export async function runDetails({ site: { engine } }: Call, id: string) {
  const record = await readRun(engine, id);
  const run = await openRun(engine, { home: engine.home, id, rerun: record.rerun });
  const { source, properties } = run.submission;
  const nodes = await run.folder.nodes();
  return {
    type: "wf" as const,
    rerun: record.rerun,
    message: record.message,
    properties: source.kind === "action" ? source.properties : properties,
    definition: source.kind === "workflow" ? source.xml : undefined,
    nodes: await Promise.all(nodes.map((node) => nodeView(run, node))),
    reached: Object.fromEntries(reachedNodes(run, record, nodes)),
  };
}

async function nodeView({ engine, folder }: OpenRun, record: NodeRecord): Promise<NodeView> {
  const { name, type, status, started, ended, attempt, transition, errorCode, errorMessage, job, usage } = record;
  const mayHaveChildren = !ended || record.externalId !== undefined;
  return {
    name,
    type,
    status,
    started,
    ended,
    transition,
    attempts: attempt + 1,
    error: errorCode && `${errorCode}: ${errorMessage}`,
    notes: record.notes ?? [],
    children: mayHaveChildren ? await folder.children(job) : [],
    progress: ended ? [] : (await jobProgress(engine.store, job)).stages,
    counters: record.counters,
    cost: usage && costView(usage),
  };
}

function costView(usage: Usage): CostView {
  const { tasks, gigabyteSeconds, reads, writes, transitions } = usage;
  return { tasks, gigabyteSeconds, requests: reads + writes, transitions, dollars: costOf(usage).total };
}

/** Forks and joins leave no record. A join has been passed once the run has come to something after it. */
function reachedNodes({ workflow }: OpenRun, run: RunRecord, nodes: NodeRecord[]): Map<string, string> {
  const reached = new Map<string, string>(nodes.map(({ name, status }) => [name, status]));
  if (run.node && !reached.has(run.node)) reached.set(run.node, run.status);
  const isPassed = (name: string): boolean => {
    const node = workflow.nodes.get(name);
    if (node?.kind !== "fork" && node?.kind !== "join") return reached.has(name);
    return transitionsOf(node).some(({ to }) => isPassed(to));
  };
  const visit = (name: string): void => {
    const node = workflow.nodes.get(name);
    if (!node || reached.has(name) || !isPassed(name)) return;
    reached.set(name, "OK");
    for (const { to } of transitionsOf(node)) visit(to);
  };
  for (const name of [workflow.start.to, ...nodes.flatMap(({ transition }) => transition ?? [])]) visit(name);
  return reached;
}
