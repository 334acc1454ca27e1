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
import type { ActionView, JobList, JobRow, JobView } from "./model.ts";
import { runDetails } from "./run.ts";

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
