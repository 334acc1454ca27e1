// Jobs of every kind, in a list and one by one.
import { mayChange } from "../../client/oozie/access.ts";
import type { Call } from "../../client/oozie/call.ts";
import { timeOf } from "../../client/oozie/filter.ts";
import type { Summary } from "../../client/oozie/kind.ts";
import { kindNamed, kindOfId } from "../../client/oozie/kinds.ts";
import { integer } from "../../client/oozie/parameters.ts";
import { range } from "../../concurrently.ts";
import { bundleInfo, coordinatorInfo, readActions } from "../../coordinators/info.ts";
import type { Action } from "../../coordinators/records.ts";
import { isStopped } from "../../coordinators/status.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import type { Usage } from "../../mapreduce/job.ts";
import { costOf } from "../../mapreduce/plan/cost.ts";
import { jobProgress } from "../../mapreduce/progress.ts";
import { START } from "../../oozie/workflow.ts";
import { readRun } from "../../workflows/runs/control.ts";
import { type OpenRun, openRun } from "../../workflows/runs/open-run.ts";
import { errorOf, type NodeRecord, type RunRecord } from "../../workflows/runs/records.ts";
import { visitsOf } from "../../workflows/runs/visits.ts";
import type { ActionView, CostView, JobList, JobRow, JobView, NodeView } from "./model.ts";

const JOBS_A_PAGE = 50;
const ACTIONS_A_PAGE = 336;

const DETAILS = { wf: runDetails, coord: coordinatorDetails, bundle: bundleDetails };

const pageNumber = (call: Call) => Math.max(0, integer(call, "page") ?? 0);

export async function listJobs(call: Call): Promise<JobList> {
  const given = (name: string) => call.query.get(name)?.trim() ?? "";
  const words = given("text").toLowerCase().split(/\s+/);
  const since = given("since") ? timeOf(given("since")) : -Infinity;
  const matching = (await kindNamed(given("type") || "wf").list(call.service)).filter(({ id, name, user, created }) => {
    const searched = `${id} ${name} ${user}`.toLowerCase();
    return created >= since && words.every((word) => searched.includes(word));
  });

  const tally: JobList["tally"] = {};
  for (const { status } of matching) tally[status] = (tally[status] ?? 0) + 1;
  const found = matching.filter(({ status }) => status === (given("status") || status));
  const first = pageNumber(call) * JOBS_A_PAGE;
  return {
    jobs: found.slice(first, first + JOBS_A_PAGE).map(rowOf),
    pageSize: JOBS_A_PAGE,
    total: found.length,
    tally,
  };
}

export async function jobView(call: Call, id: string): Promise<JobView> {
  const { service, user } = call;
  const kind = kindOfId(id);
  const job = await kind.find(service, id);
  const details = await DETAILS[kind.jobType](call, id);
  const properties = withoutSecrets(details.properties);
  return { ...rowOf(job), ...details, properties, mayChange: await mayChange(service.settings, user, job) };
}

function rowOf({ id, name, user, status, parent, created, started, ended }: Summary): JobRow {
  return { id, name, user, status, parent, created, started, ended };
}

/** Keeps them off a shared screen. It is no access control: Oozie's API gives a job's properties to every reader. */
function withoutSecrets(properties: Properties): Properties {
  const isSecret = (name: string) => /passw|secret|token|credential|(access|private|api)[._-]?key/i.test(name);
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [name, isSecret(name) ? "••••••" : value]),
  );
}

/** Page 0 has the latest actions. */
async function coordinatorDetails(call: Call, id: string) {
  const info = await coordinatorInfo(call.service.engine, id);
  const { submission, state, total } = info;
  const last = Math.max(0, total - pageNumber(call) * ACTIONS_A_PAGE);
  const count = Math.min(last, ACTIONS_A_PAGE);
  const numbers = range(count).map((offset) => last - count + 1 + offset);
  return {
    type: "coord" as const,
    properties: submission.properties,
    definition: submission.xml,
    concurrency: state.concurrency,
    next: state.next.match < state.end && !isStopped(state) ? state.next.nominal : undefined,
    total,
    actions: (await readActions(call.service.engine, info, numbers)).map(actionView),
    pageSize: ACTIONS_A_PAGE,
    waiting: state.actions.filter(({ status }) => status === "WAITING").map(actionView),
  };
}

function actionView({ number, status, nominal, missing = [], run, message }: Action): ActionView {
  return { number, status, nominal, missing, run, message };
}

async function bundleDetails({ service }: Call, id: string) {
  const { properties, xml, coordinators } = await bundleInfo(service.engine, id);
  const rows = coordinators.map((each) => rowOf({ ...each, created: each.state.created, ended: each.state.ended }));
  return { type: "bundle" as const, properties, definition: xml, coordinators: rows };
}

async function runDetails({ service: { engine } }: Call, id: string) {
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
  const { name, type, status, started, ended, attempt, transition, job, usage } = record;
  const mayHaveChildren = !ended || record.externalId !== undefined;
  return {
    name,
    type,
    status,
    started,
    ended,
    transition,
    attempts: attempt + 1,
    error: errorOf(record),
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
