// Deletes the records of old jobs. What the jobs wrote is never touched.

import { concurrently } from "../../concurrently.ts";
import { forgetAlerts } from "../../coordinators/alerts.ts";
import { Refusal } from "../../errors.ts";
import { DAY, HOUR } from "../../oozie/time/zones.ts";
import { dropNotesBefore } from "../../workflows/runs/changes.ts";
import { isActionId, oozieJobIdOf } from "../../workflows/runs/ids.ts";
import type { Service } from "../service.ts";
import type { Retention } from "../service-settings.ts";
import { removeAudit } from "./audit.ts";
import type { Summary } from "./kind.ts";
import { KINDS, kindOfId } from "./kinds.ts";

/** Gives how many jobs of each kind it deleted. As in Oozie, a job and all that it started go together or not at all. */
export async function purge(service: Service, retention: Retention, now = Date.now()) {
  const jobs = (await Promise.all(KINDS.map((kind) => kind.list(service)))).flat();
  const isOld = ({ id, ended }: Summary) => ended !== undefined && ended + retention[kindOfId(id).jobType] * DAY <= now;
  const headOf = ({ parent = "" }: Summary) => (retention.oldActions && isActionId(parent) ? "" : oozieJobIdOf(parent));
  const oldFamilies = familiesOf(jobs, headOf).filter((family) => family.every(isOld));

  const deleted = { wf: 0, coord: 0, bundle: 0 };
  await concurrently(oldFamilies, 8, async (family) => {
    // One of them may have been rerun since they were listed, or purged by another server.
    const current = await concurrently(family, 8, ({ id }) => kindOfId(id).find(service, id).catch(ignoreIfGone));
    if (!current.every((job) => !job || isOld(job))) return;
    for (const { id } of family) {
      const kind = kindOfId(id);
      if ((await kind.remove(service.engine, id).catch(ignoreIfGone)) === false) return;
      await Promise.all([removeAudit(service.engine, id), forgetAlerts(service.engine, id)]);
      deleted[kind.jobType]++;
    }
  });
  await dropNotesBefore(service.engine, Date.now() - HOUR);
  return deleted;
}

function ignoreIfGone(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}

/** Each job whose head is not among `jobs`, followed by its descendants. */
function familiesOf(jobs: Summary[], headOf: (job: Summary) => string): Summary[][] {
  const children = new Map(jobs.map(({ id }): [string, Summary[]] => [id, []]));
  const heads: Summary[] = [];
  for (const job of jobs) (children.get(headOf(job)) ?? heads).push(job);
  const family = (job: Summary): Summary[] => [job, ...(children.get(job.id) ?? []).flatMap(family)];
  return heads.map(family);
}
