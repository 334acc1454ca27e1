// Bundles, as a kind of job.

import { remove } from "../../coordinators/control.ts";
import { bundleInfo } from "../../coordinators/info.ts";
import { loadBundle } from "../../coordinators/load.ts";
import { rerunBundle } from "../../coordinators/rerun.ts";
import { JOB_STATUSES } from "../../coordinators/status.ts";
import { submitBundle } from "../../coordinators/submit.ts";
import { commaList } from "../../hadoop/configuration.ts";
import { APP_PATHS } from "../../oozie/job-properties.ts";
import type { LogEntry } from "../../workflows/runs/log.ts";
import { runOptionsOf, type Service } from "../service.ts";
import { json, text } from "./call.ts";
import type { OozieJobKind, Submitted } from "./kind.ts";
import { type BundleJob, bundleJob, bundleJson } from "./schedule-json.ts";
import { listSchedules, rerunOptionsOf, SCHEDULE_OPERATIONS, tendSchedule, thenLaunch } from "./schedules.ts";

export const bundles: OozieJobKind<BundleJob> = {
  letter: "B",
  jobType: "bundle",
  pathProperty: APP_PATHS.bundle,
  file: "bundle.xml",
  listField: "bundlejobs",
  statuses: JOB_STATUSES,

  submit: async (service, application) => submitBundle(service.engine, await load(service, application)),
  dryRun: async (service, application) => (await load(service, application)).xml,

  list: (service) => listSchedules(service, "B", (id) => bundles.find(service, id)),
  find: async ({ engine }, id) => bundleJob(await bundleInfo(engine, id)),
  describe: bundleJson,
  log: async (_call, { coordinators }) =>
    coordinators.map(({ id, name, state, status }): LogEntry => {
      return { time: state.modified, level: "INFO", text: `The coordinator "${name}", ${id}, is ${status}` };
    }),

  views: {
    info: async (call, { id }) => json(bundleJson(call, await bundles.find(call.service, id))),
    status: async ({ service }, { id }) => json({ status: (await bundles.find(service, id)).status }),
    definition: async ({ service }, { id }) => text((await bundles.find(service, id)).xml, "application/xml"),
  },

  operations: {
    ...SCHEDULE_OPERATIONS,
    "bundle-rerun": thenLaunch((call, id) => {
      const [names, dates] = ["coord-scope", "date-scope"].map((name) => call.query.get(name) || undefined);
      const coordinators = names === undefined ? undefined : commaList(names);
      return rerunBundle(call.service.engine, id, { ...rerunOptionsOf(call), coordinators, dates });
    }),
  },

  // Its coordinators are looked after each by itself.
  unattended: async () => [],
  tend: tendSchedule,
  remove,
};

function load(service: Service, { path, ...options }: Submitted) {
  return loadBundle(service.engine, path, { ...options, runOptions: runOptionsOf(service) });
}
