// jobs?bulk=…: the actions of the coordinators of some bundles, in one list.
import { readActions } from "../../coordinators/info.ts";
import { Action } from "../../coordinators/records.ts";
import { Refusal } from "../../errors.ts";
import { commaList } from "../../hadoop/configuration.ts";
import { bundles } from "./bundles.ts";
import { type Call, json, type Reply } from "./call.ts";
import { parseFilter, timeOf } from "./filter.ts";
import type { Summary } from "./kind.ts";
import { itemsOn, JOBS_ON_A_PAGE, pageOf } from "./parameters.ts";
import { bundleJson, coordinatorActionJson, coordinatorJob, coordinatorJson } from "./schedule-json.ts";

const BOUNDS: Record<string, (action: Action, time: number) => boolean> = {
  startcreatedtime: ({ created }, time) => created >= time,
  endcreatedtime: ({ created }, time) => created <= time,
  startscheduledtime: ({ nominal }, time) => nominal >= time,
  endscheduledtime: ({ nominal }, time) => nominal <= time,
};

const NAMES = ["bundle", "coordinators", "actionstatus", ...Object.keys(BOUNDS)];

/** As in Oozie, it lists those that were killed or have failed, unless the filter names other statuses. */
export async function listBulk(call: Call): Promise<Reply> {
  const { bundle: names, coordinators, actionstatus: statuses = ["KILLED", "FAILED"], ...bounds } = termsOf(call);
  const limits = Object.entries(bounds).flatMap(([name, times]) => times.map((time) => [name, timeOf(time)] as const));
  const isWanted = (action: Action) =>
    statuses.includes(action.status) && limits.every(([name, time]) => BOUNDS[name]?.(action, time));
  const among = (wanted?: string[]) => (job: Pick<Summary, "id" | "name">) =>
    !wanted || wanted.includes(job.id) || wanted.includes(job.name);

  const found = [];
  for (const bundle of (await bundles.list(call.service)).filter(among(names))) {
    for (const coordinator of bundle.coordinators.filter(among(coordinators))) {
      const actions = (await readActions(call.service.engine, coordinator)).filter(isWanted);
      for (const action of actions) found.push({ bundle, coordinator, action });
    }
  }
  const page = pageOf(call, JOBS_ON_A_PAGE);
  const bulkresponses = itemsOn(page, found).map(({ bundle, coordinator, action }) => ({
    bulkbundle: { ...bundleJson(call, bundle), conf: undefined, bundleCoordJobs: [] },
    bulkcoord: coordinatorJson(call, coordinatorJob(coordinator)),
    bulkaction: coordinatorActionJson(call, coordinator.id, action),
  }));
  return json({ ...page, total: found.length, bulkresponses });
}

function termsOf({ query }: Call): Record<string, string[]> {
  const terms = [...parseFilter(query.get("bulk") ?? "")].map(
    ([name, lists]) => [name, commaList(lists.join())] as const,
  );
  const given = Object.fromEntries(terms);
  const [stray] = terms.find(([name]) => !NAMES.includes(name)) ?? [];
  if (stray) throw new Refusal(`bulk cannot be filtered by "${stray}". Use ${NAMES.join(", ")}.`, "E0420");
  if (!given.bundle) throw new Refusal("Say which bundles to look in, with bundle=NAME.", "E0305");
  const { options } = Action.entries.status;
  const odd = given.actionstatus?.find((status) => !options.some((each) => each === status));
  if (odd) throw new Refusal(`"${odd}" is no status. Use ${options.join(", ")}.`, "E0420");
  return given;
}
