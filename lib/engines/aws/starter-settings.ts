// What the stack tells the function that starts one of its workflows.
import * as v from "valibot";
import { UploadTrigger } from "./upload-keys.ts";

/** Where the function finds the packaged workflow. */
export const FOLDER_VARIABLE = "WINDROW_WORKFLOW_FOLDER";
/** The other settings, as JSON. */
export const SETTINGS_VARIABLE = "WINDROW_WORKFLOW";

const StarterSettings = v.object({
  folder: v.string(),
  /** The ARN of the workflow's state machine. */
  machine: v.string(),
  /** Those that `addWorkflow` was given, which may be known only once the stack is deployed. */
  properties: v.record(v.string(), v.string()),
  triggers: v.array(UploadTrigger),
});
export type StarterSettings = v.InferOutput<typeof StarterSettings>;

export function ownStarterSettings(): StarterSettings {
  const { [FOLDER_VARIABLE]: folder, [SETTINGS_VARIABLE]: settings = "{}" } = process.env;
  return v.parse(StarterSettings, { ...JSON.parse(settings), folder });
}
