// The work on the files of a coordinator or a bundle that a synth needs.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { findTarget } from "../lib/client/target.ts";
import { type BundleSubmission, loadBundle, loadCoordinator } from "../lib/coordinators/load.ts";
import { coordinatorOf } from "../lib/coordinators/open.ts";
import type { CoordinatorSubmission } from "../lib/coordinators/records.ts";
import {
  type BundlePackage,
  bundleFileIn,
  type CoordinatorPackage,
  memberIn,
} from "../lib/engines/aws/coordinators/packaged.ts";
import { HOME_PREFIX } from "../lib/engines/aws/deployment.ts";
import { applicationIn, packageFileIn, userOf } from "../lib/engines/aws/packaged.ts";
import { spellingsOf } from "../lib/engines/aws/upload-keys.ts";
import type { Properties } from "../lib/hadoop/configuration.ts";
import { resolvePath } from "../lib/hadoop/root.ts";
import type { Dataset } from "../lib/oozie/coordinator/model.ts";
import type { ApplicationKind } from "../lib/oozie/job-properties.ts";
import { withoutEmpty } from "../lib/oozie/properties.ts";
import { fileStore as store } from "../lib/store/files.ts";
import { nameOf, splitS3 } from "../lib/store/paths.ts";
import { putRecord } from "../lib/store/records.ts";
import { readDefaults } from "../lib/workflows/application/load.ts";
import { packApplication } from "../lib/workflows/application/upload.ts";

/** A pattern of EventBridge's for the key of an object. */
export type KeyPattern = { prefix: string } | { suffix: string };

/** Checks `app` and packages it into `folder`. Gives the keys of the objects that may complete its input. */
export async function packageCoordinator(app: string, folder: string, given: Properties): Promise<KeyPattern[]> {
  const target = await findTarget(store, app, {}, ["bundle", "coordinator"]);
  const properties = { ...target.properties, ...given };
  const user = userOf(properties);
  // An empty folder stands for the bucket, which does not exist yet.
  const home = await mkdtemp(join(tmpdir(), "windrow-"));
  const submission = await (target.kind === "bundle" ? loadBundle : loadCoordinator)({ store, home }, target.path, {
    root: { folder: home, user },
    properties,
  }).finally(() => rm(home, { recursive: true }));

  if (submission.kind === "bundle") await writeBundle(submission, folder, target.properties);
  else await writeCoordinator(submission, folder, target.properties);

  const coordinators = await Promise.all(
    (submission.kind === "bundle" ? submission.coordinators : [submission]).map(coordinatorOf),
  );
  const patterns = coordinators.flatMap(({ inputs }) => inputs).flatMap(({ dataset }) => keysOf(dataset, user));
  return [...new Map(patterns.map((pattern) => [JSON.stringify(pattern), pattern])).values()];
}

async function writeBundle(submission: BundleSubmission, folder: string, properties: Properties): Promise<void> {
  const members = submission.coordinators.map(({ name }) => name);
  const packaged: BundlePackage = { ...(await portable(submission, "bundle", properties)), members };
  await putRecord(store, bundleFileIn(folder), packaged);
  for (const [index, member] of submission.coordinators.entries()) {
    await writeCoordinator(member, memberIn(folder, index), {});
  }
}

async function writeCoordinator(submission: CoordinatorSubmission, folder: string, properties: Properties) {
  const { includes, workflow } = submission;
  const packaged: CoordinatorPackage = {
    ...(await portable(submission, "coordinator", properties)),
    includes: Object.fromEntries(Object.entries(includes).map(([path, each]) => [path, { ...each, file: path }])),
    workflow: nameOf(workflow),
  };
  await packApplication(store, dirname(workflow), applicationIn(folder));
  await putRecord(store, packageFileIn(folder), packaged);
}

/** With no local paths, so that the same files make the same asset on any machine. */
async function portable({ file, xml }: { file: string; xml: string }, kind: ApplicationKind, properties: Properties) {
  return {
    file: nameOf(file),
    xml,
    properties: { ...(await readDefaults(store, dirname(file), kind)), ...withoutEmpty(properties) },
  };
}

/** A flag is known by those of its last letters that no event encodes, and a dataset without one by its folder. */
function keysOf({ template, doneFlag }: Dataset, user: string): KeyPattern[] {
  const [suffix] = /[\w.-]+$/.exec(doneFlag) ?? [];
  if (suffix) return [{ suffix }];
  const { key } = splitS3(resolvePath({ folder: "s3://bucket", user }, template));
  // With no prefix, a tick's own records would call for the next.
  return spellingsOf(key.replace(/\$\{.*/s, "")).flatMap((prefix) => (isBesideHome(prefix) ? { prefix } : []));
}

const isBesideHome = (prefix: string) => !`${HOME_PREFIX}/`.startsWith(prefix);
