// A workflow's run, node by node.

import type { Call } from "../../client/oozie/call.ts";
import type { Usage } from "../../mapreduce/job.ts";
import { costOf } from "../../mapreduce/plan/cost.ts";
import { jobProgress } from "../../mapreduce/progress.ts";
import { START } from "../../oozie/workflow.ts";
import { readRun } from "../../workflows/runs/control.ts";
import { type OpenRun, openRun } from "../../workflows/runs/open-run.ts";
import type { NodeRecord, RunRecord } from "../../workflows/runs/records.ts";
import { visitsOf } from "../../workflows/runs/visits.ts";
import type { CostView, NodeView } from "./model.ts";

export async function runDetails({ service: { engine } }: Call, id: string) {
  const record = await readRun(engine, id);
  const run = await openRun(engine, { home: engine.home, id, rerun: record.rerun });
  const { properties, xml } = run.source;
  const nodes = await run.folder.nodes();
  return {
    type: "wf" as const,
    rerun: record.rerun,
    message: record.message,
    properties,
    definition: xml,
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

/** The node that ended the run is shown in the run's own status. */
function reachedNodes({ workflow }: OpenRun, run: RunRecord, nodes: NodeRecord[]): Map<string, string> {
  const visits = visitsOf(run, workflow, nodes).filter(({ name }) => name !== START);
  return new Map(visits.map(({ name, type, status }) => [name, /^:(END|KILL):$/.test(type) ? run.status : status]));
}
