// Deletes the records of old jobs. What the jobs wrote is never touched.
import { concurrently } from "../concurrently.ts";
import { jobIdOf, type Summary } from "./api/kind.ts";
import { KINDS } from "./api/kinds.ts";
import { removeAudit } from "./audit.ts";
import type { Retention } from "./settings.ts";
import type { Site } from "./site.ts";

const DAY_MILLISECONDS = 24 * 3600_000;

/** Gives how many jobs of each kind it deleted. As in Oozie, a job and all that it started go together or not at all. */
export async function purge(site: Site, retention: Retention, now = Date.now()): Promise<Retention> {
  const lists = await Promise.all(KINDS.map((kind) => kind.list(site)));
  const jobs = KINDS.flatMap((kind, index) => (lists[index] ?? []).map((job) => ({ ...job, kind })));
  const isOld = ({ ended, kind }: (typeof jobs)[number]) =>
    ended !== undefined && ended + retention[kind.jobType] * DAY_MILLISECONDS <= now;

  const deleted = { wf: 0, coord: 0, bundle: 0 };
  const oldFamilies = familiesOf(jobs).filter((family) => family.every(isOld));
  await concurrently(oldFamilies, 8, async (family) => {
    for (const { id, kind } of family) {
      // It may have been rerun since it was listed.
      if (!isOld({ ...(await kind.find(site, id)), kind })) return;
      await kind.remove(site.engine, id);
      await removeAudit(site.engine, id);
      deleted[kind.jobType]++;
    }
  });
  return deleted;
}

/** Each job that has no parent among `jobs`, followed by its descendants. */
function familiesOf<Job extends Summary>(jobs: Job[]): Job[][] {
  const ids = new Set(jobs.map(({ id }) => id));
  const children = new Map<string | undefined, Job[]>();
  for (const job of jobs) {
    const parent = job.parent && ids.has(jobIdOf(job.parent)) ? jobIdOf(job.parent) : undefined;
    const siblings = children.get(parent) ?? [];
    siblings.push(job);
    children.set(parent, siblings);
  }
  const family = (job: Job): Job[] => [job, ...(children.get(job.id) ?? []).flatMap(family)];
  return (children.get(undefined) ?? []).map(family);
}
