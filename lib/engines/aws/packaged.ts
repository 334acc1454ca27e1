// A workflow that is part of a stack travels in a layer of the function that starts it:
//
//   application/    its files, staged with their bundles
//   package.json    a Package
import * as v from "valibot";
import type { Properties } from "../../hadoop/configuration.ts";
import { joinPath } from "../../store/paths.ts";
import { requireRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { readApplication, submissionOf } from "../../workflows/application/load.ts";
import type { Submission } from "../../workflows/application/submission.ts";
import { jobSettingsIn, pathVariable } from "../../workflows/application/variables.ts";
import type { Home } from "../../workflows/engine.ts";
import type { Upload } from "./uploads.ts";

/** Nobody is logged in to a function. */
export const userOf = (properties: Properties): string => properties["user.name"]?.trim() || "windrow";

export const Package = v.object({
  /** The name of the definition's file. */
  file: v.string(),
  /** From job.properties. */
  properties: v.record(v.string(), v.string()),
});
export type Package = v.InferOutput<typeof Package>;

export const applicationIn = (folder: string): string => joinPath(folder, "application");
export const packageFileIn = (folder: string): string => joinPath(folder, "package.json");
export const readPackage = (store: Store, folder: string) => requireRecord(store, packageFileIn(folder), Package);

export interface StartContext {
  /** The store path of the application's files. */
  application: string;
  /** The store path of the bucket. */
  root: string;
  /** Job properties, over the package's own. */
  given: Properties;
  upload?: Pick<Upload, "key" | "paths" | "mounts">;
}

/** Throws a Refusal unless the workflow can run on this context. */
export async function packageSubmission(
  engine: Home,
  packaged: Package,
  { given, upload, ...context }: StartContext,
): Promise<Submission> {
  const application = await readApplication(engine.store, joinPath(context.application, packaged.file));
  const properties = { ...packaged.properties, ...given };
  const root = { folder: context.root, user: userOf(properties), mounts: upload?.mounts };
  const variable = (role: string) => pathVariable(application.xml, properties, role) ?? role;
  const literal = upload && {
    [variable("input")]: upload.paths.input,
    [variable("output")]: upload.paths.output,
    uploadKey: upload.key,
  };
  return {
    ...(await submissionOf(engine, application, { root, properties, literal })),
    baseline: jobSettingsIn(given),
    // Two uploads of the same content both run, one after the other.
    output: upload ? "queue-and-replace" : undefined,
  };
}
