// A coordinator that is part of a stack travels in a layer of the function that ticks it:
//
//   application/    its workflow's files, staged with their bundles
//   package.json    a CoordinatorPackage
import * as v from "valibot";
import type { Properties } from "../../hadoop/configuration.ts";
import type { Home } from "../../runs/engine.ts";
import { runIdFor } from "../../runs/ids.ts";
import { applicationIn, packageFileIn, userOf } from "../../runs/stack/packaged.ts";
import { uploadApplication } from "../../runs/stage.ts";
import { jobSettingsIn } from "../../runs/variables.ts";
import { joinPath, parentOf } from "../../store/paths.ts";
import { requireRecord } from "../../store/records.ts";
import { coordinatorOf } from "../open.ts";
import { CoordinatorSubmission } from "../records.ts";

/** Where the function finds the package. */
export const FOLDER_VARIABLE = "WINDROW_COORDINATOR_FOLDER";
/** The other settings, as JSON. */
export const SETTINGS_VARIABLE = "WINDROW_COORDINATOR";

/** Its `properties` still refer to each other, and its `workflow` is the name of a file in application/. */
const CoordinatorPackage = v.pick(CoordinatorSubmission, ["file", "xml", "includes", "properties", "workflow"]);
export type CoordinatorPackage = v.InferOutput<typeof CoordinatorPackage>;

const Settings = v.object({
  folder: v.string(),
  /** Tells the coordinator from the stack's others, and is the same at every deployment. */
  key: v.string(),
  /** Those that `addCoordinator` was given, which may be known only once the stack is deployed. */
  properties: v.record(v.string(), v.string()),
});
export type Settings = v.InferOutput<typeof Settings>;

/** Undefined in the function that ticks the coordinators that users submit. */
export function ownSettings(): Settings | undefined {
  const { [FOLDER_VARIABLE]: folder, [SETTINGS_VARIABLE]: settings } = process.env;
  return settings === undefined ? undefined : v.parse(Settings, { ...JSON.parse(settings), folder });
}

/** The id lasts as long as the nominal times do, so that a deployment never runs one again. */
export async function unpack(home: Home, { folder, key, properties: given }: Settings) {
  const packaged = await requireRecord(home.store, packageFileIn(folder), CoordinatorPackage);
  const user = userOf({ ...packaged.properties, ...given });
  const properties: Properties = { ...packaged.properties, ...given, "user.name": user };
  const { name, frequency, schedule } = await coordinatorOf({ ...packaged, properties });

  const submission: CoordinatorSubmission = {
    ...packaged,
    kind: "coordinator",
    name,
    properties,
    root: { folder: parentOf(home.home) ?? home.home, user },
    workflow: joinPath(await uploadApplication(home, applicationIn(folder)), packaged.workflow),
    runOptions: { baseline: jobSettingsIn(given), resumable: true },
    isDeployed: true,
  };
  const times = JSON.stringify([key, frequency, "period" in schedule && schedule.period, schedule.zone.name]);
  return { id: runIdFor(times, schedule.start, "C"), submission };
}
