// What the stack tells the function that ticks one of its own coordinators or bundles.
import * as v from "valibot";

/** Where the function finds the package. */
export const FOLDER_VARIABLE = "WINDROW_COORDINATOR_FOLDER";

/** The other settings, as JSON. */
export const SETTINGS_VARIABLE = "WINDROW_COORDINATOR";

const TickerSettings = v.object({
  folder: v.string(),
  /** Tells the coordinator from the stack's others, and is the same at every deployment. */
  key: v.string(),
  /** Those that `addCoordinator` was given, which may be known only once the stack is deployed. */
  properties: v.record(v.string(), v.string()),
});
export type TickerSettings = v.InferOutput<typeof TickerSettings>;

/** Undefined in the function that ticks the coordinators that users submit. */
export function ownTickerSettings(): TickerSettings | undefined {
  const { [FOLDER_VARIABLE]: folder, [SETTINGS_VARIABLE]: settings } = process.env;
  return settings === undefined ? undefined : v.parse(TickerSettings, { ...JSON.parse(settings), folder });
}
