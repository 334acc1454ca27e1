// Coordinators, as a kind of job.

import { change } from "../../coordinators/change.ts";
import { killActions, remove } from "../../coordinators/control.ts";
import { idsIn } from "../../coordinators/folder.ts";
import { coordinatorInfo } from "../../coordinators/info.ts";
import { loadCoordinator } from "../../coordinators/load.ts";
import type { Action } from "../../coordinators/records.ts";
import { ignoreActions, rerunActions } from "../../coordinators/rerun.ts";
import { JOB_STATUSES } from "../../coordinators/status.ts";
import { submitCoordinator } from "../../coordinators/submit.ts";
import { Refusal } from "../../errors.ts";
import { APP_PATHS } from "../../oozie/job-properties.ts";
import { runOptionsOf, type Service } from "../service.ts";
import { selectionOf } from "./action-selection.ts";
import type { Call } from "./call.ts";
import { coordinatorLog } from "./coordinator-log.ts";
import { COORDINATOR_VIEWS } from "./coordinator-views.ts";
import type { OozieJobKind, Submitted } from "./kind.ts";
import { type CoordinatorJob, coordinatorActionJson, coordinatorJob, coordinatorJson } from "./schedule-json.ts";
import {
  dryRunText,
  listSchedules,
  rerunOptionsOf,
  SCHEDULE_OPERATIONS,
  tendSchedule,
  thenLaunch,
} from "./schedules.ts";
import { update } from "./update.ts";

export const coordinators: OozieJobKind<CoordinatorJob> = {
  letter: "C",
  jobType: "coord",
  pathProperty: APP_PATHS.coordinator,
  file: "coordinator.xml",
  listField: "coordinatorjobs",
  statuses: JOB_STATUSES,

  submit: async (service, application) => submitCoordinator(service.engine, await load(service, application)),
  dryRun: async (service, application) => dryRunText(service.engine, await load(service, application)),

  list: (service) => listSchedules(service, "C", (id) => coordinators.find(service, id)),
  find: async ({ engine }, id) => coordinatorJob(await coordinatorInfo(engine, id)),
  describe: coordinatorJson,
  log: coordinatorLog,
  views: COORDINATOR_VIEWS,

  operations: {
    ...SCHEDULE_OPERATIONS,
    async kill(call, id) {
      const selection = selectionOf(call);
      if (!selection) return SCHEDULE_OPERATIONS.kill(call, id);
      return actionsJson(call, id, await killActions(call.service.engine, id, selection));
    },
    async ignore(call, id) {
      const selection = selectionOf(call);
      if (selection) return actionsJson(call, id, await ignoreActions(call.service.engine, id, selection));
      await change(call.service.engine, id, { status: "IGNORED" });
      return actionsJson(call, id, []);
    },
    update,
    "coord-rerun": thenLaunch(async (call, id) => {
      const selection = selectionOf(call);
      if (!selection) throw new Refusal("Say which actions to rerun, by -action or by -date.", "E1018");
      return actionsJson(call, id, await rerunActions(call.service.engine, id, selection, rerunOptionsOf(call)));
    }),
  },
  scopedOperations: ["kill", "ignore", "coord-rerun"],

  unattended: ({ engine }) => idsIn(engine, "ticking"),
  tend: tendSchedule,
  remove,
};

function load(service: Service, { path, ...options }: Submitted) {
  return loadCoordinator(service.engine, path, { ...options, runOptions: runOptionsOf(service) });
}

function actionsJson(call: Call, id: string, actions: Action[]) {
  return { actions: actions.map((action) => coordinatorActionJson(call, id, action)) };
}
