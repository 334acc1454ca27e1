// Looks for a dataset's instances.
import type { Search } from "../oozie/coordinator/instances.ts";
import type { Dataset } from "../oozie/coordinator/model.ts";
import { TIME_VARIABLES, uriAt } from "../oozie/coordinator/resolve.ts";
import { endOf, startOf } from "../oozie/time/calendar.ts";
import { indexAt, timeAt } from "../oozie/time/schedule.ts";
import type { Source } from "./sources.ts";

export interface Instance {
  /** Absent for one that a search has yet to find. */
  uri?: string;
  /** What it is waiting for, unless it is complete. */
  lack?: string;
}

export async function instanceAt(
  source: Source,
  { template, doneFlag, clock }: Dataset,
  time: number,
): Promise<Instance> {
  const uri = uriAt(template, time, clock);
  return { uri, lack: await source.lack(uri, uriAt(doneFlag, time, clock)) };
}

/** One instance for each rank, nearest to `from` first. */
export async function searchFor(source: Source, dataset: Dataset, search: Search, from: number): Promise<Instance[]> {
  const [skipped, wanted] = search.kind === "latest" ? [-search.last, -search.first] : [search.first, search.last];
  const found: Instance[] = [];
  for await (const instance of completeInstances(source, dataset, search, from)) {
    if (found.push(instance) > wanted) return found.slice(skipped);
  }
  const call = search.kind === "latest" ? `latest(${search.first})` : `future(${search.last}, ${search.reach})`;
  return [...found.slice(skipped), { lack: `\${coord:${call}} of ${dataset.template}` }];
}

async function* completeInstances(source: Source, dataset: Dataset, search: Search, from: number) {
  const origin = indexAt(dataset, from);
  const limit = origin + (search.kind === "future" ? search.reach : 0);
  for (let index = origin; index >= 0 && index <= limit; ) {
    const time = timeAt(dataset, index);
    const instance = await instanceAt(source, dataset, time);
    if (!instance.lack) yield instance;

    const gap = instance.lack ? await gapAround(source, dataset, time) : undefined;
    if (search.kind === "latest") index = gap ? indexAt(dataset, gap.start - 1) : index - 1;
    else index = (gap ? indexAt(dataset, gap.end - 1) : index) + 1;
  }
}

/** The year, month or day of `time`, if it is known to have no instances. */
async function gapAround(source: Source, { template, clock }: Dataset, time: number) {
  for (const unit of ["YEAR", "MONTH", "DAY"] as const) {
    const finer = TIME_VARIABLES.slice(TIME_VARIABLES.indexOf(unit) + 1).join("|");
    const prefix = template.replace(new RegExp(`\\$\\{(${finer})\\}.*|/+$`, "s"), "");
    if (await source.mayHold(uriAt(prefix, time, clock))) continue;
    return { start: startOf(time, unit, clock), end: endOf(time, unit, clock) };
  }
  return undefined;
}
