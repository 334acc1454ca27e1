// action=update: a coordinator's definition is read again.
import { coordinatorInfo } from "../../coordinators/info.ts";
import { loadCoordinator } from "../../coordinators/load.ts";
import type { CoordinatorSubmission } from "../../coordinators/records.ts";
import { checkUpdate, redefine } from "../../coordinators/update.ts";
import { APP_PATHS } from "../../oozie/job-properties.ts";
import { formatProperties } from "../../oozie/properties.ts";
import { runOptionsOf } from "../service.ts";
import type { Call } from "./call.ts";
import { chosen, propertiesIn } from "./parameters.ts";

const FLAG = { true: true, false: false };

/** Properties that name the application replace the coordinator's own, as in Oozie. Any others are laid over them. */
export async function update(call: Call, id: string) {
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
