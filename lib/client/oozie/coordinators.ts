// Coordinators, as a kind of job.
import { change } from "../../coordinators/change.ts";
import { killActions, remove } from "../../coordinators/control.ts";
import { idsIn } from "../../coordinators/folder.ts";
import { coordinatorInfo } from "../../coordinators/info.ts";
import { loadCoordinator } from "../../coordinators/load.ts";
import type { Action, CoordinatorSubmission } from "../../coordinators/records.ts";
import { ignoreActions, rerunActions } from "../../coordinators/rerun.ts";
import { JOB_STATUSES } from "../../coordinators/status.ts";
import { submitCoordinator } from "../../coordinators/submit.ts";
import { checkUpdate, redefine } from "../../coordinators/update.ts";
import { Refusal } from "../../errors.ts";
import { APP_PATHS } from "../../oozie/job-properties.ts";
import { formatProperties } from "../../oozie/properties.ts";
import { runOptionsOf, type Service } from "../service.ts";
import type { Call } from "./call.ts";
import { COORDINATOR_VIEWS, coordinatorLog } from "./coordinator-views.ts";
import type { OozieJobKind, Submitted } from "./kind.ts";
import { chosen, propertiesIn } from "./parameters.ts";
import { type CoordinatorJob, coordinatorActionJson, coordinatorJob, coordinatorJson } from "./schedule-json.ts";
import {
  dryRunText,
  listSchedules,
  rerunOptionsOf,
  SCHEDULE_OPERATIONS,
  selectionOf,
  tendSchedule,
  thenLaunch,
} from "./schedules.ts";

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

const FLAG = { true: true, false: false };

/** Properties that name the application replace the coordinator's own, as in Oozie. Any others are laid over them. */
async function update(call: Call, id: string) {
  const { service } = call;
  const isDryRun = chosen(call, "dryrun", FLAG, "false");
  const showsDiff = chosen(call, "diff", FLAG, "true");
  const present = await coordinatorInfo(service.engine, id);
  const { root, file, name, bundle, runOptions, properties: former } = present.submission;
  const { "user.name": _caller, ...given } = propertiesIn(call);
  const isWhole = APP_PATHS.coordinator in given;
  const properties = { ...(isWhole ? service.settings.jobDefaults : former), ...given, "user.name": root.user };
  const path = isWhole ? (await service.locate(properties, APP_PATHS.coordinator, "coordinator.xml")).path : file;

  const options = { root, properties, runOptions: { ...runOptions, ...runOptionsOf(service) } };
  const submission = { ...(await loadCoordinator(service.engine, path, options)), name, bundle };
  await checkUpdate(present, submission);
  if (!isDryRun) await redefine(service.engine, id, submission);
  return { update: { diff: showsDiff ? describeChanges(present.submission, submission) : "" } };
}

function describeChanges(before: CoordinatorSubmission, after: CoordinatorSubmission): string {
  const definition = ({ xml, includes }: CoordinatorSubmission) =>
    [xml, ...Object.values(includes).map((included) => included.xml)].join("\n");
  return [
    "**********Job definition changes**********",
    ...changedLines(definition(before), definition(after)),
    "**********Job conf changes****************",
    ...changedLines(formatProperties(before.properties), formatProperties(after.properties)),
  ].join("\n");
}

/** Each line that has gone, then each that has come. One that has only moved is neither. */
function changedLines(before: string, after: string): string[] {
  const beyond = (text: string, other: string) => {
    const left = new Map<string, number>();
    for (const line of other.split("\n")) left.set(line, (left.get(line) ?? 0) + 1);
    return text.split("\n").filter((line) => {
      const count = left.get(line) ?? 0;
      left.set(line, count - 1);
      return count <= 0;
    });
  };
  return [...beyond(before, after).map((line) => `-${line}`), ...beyond(after, before).map((line) => `+${line}`)];
}
