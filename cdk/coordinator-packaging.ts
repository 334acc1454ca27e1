// The work on a coordinator's files that a synth needs.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { findTarget } from "../lib/cli/target.ts";
import { loadCoordinator } from "../lib/coordinators/load.ts";
import { coordinatorOf } from "../lib/coordinators/open.ts";
import type { CoordinatorPackage } from "../lib/coordinators/stack/packaged.ts";
import type { Properties } from "../lib/hadoop/configuration.ts";
import { resolvePath } from "../lib/hadoop/root.ts";
import type { Dataset } from "../lib/oozie/coordinator/model.ts";
import { readDefaults } from "../lib/runs/application.ts";
import { HOME_PREFIX } from "../lib/runs/stack/deployment.ts";
import { applicationIn, packageFileIn, userOf } from "../lib/runs/stack/packaged.ts";
import { spellingsOf } from "../lib/runs/stack/upload-keys.ts";
import { stageApplication } from "../lib/runs/stage.ts";
import { fileStore as store } from "../lib/store/files.ts";
import { nameOf, splitS3 } from "../lib/store/paths.ts";
import { putRecord } from "../lib/store/records.ts";

/** A pattern of EventBridge's for the key of an object. */
export type KeyPattern = { prefix: string } | { suffix: string };

/** Checks `app` and packages it into `folder`. Gives the keys of the objects that may complete its input. */
export async function packageCoordinator(app: string, folder: string, given: Properties): Promise<KeyPattern[]> {
  const target = await findTarget(store, app, {}, ["coordinator"]);
  const properties = { ...target.properties, ...given };
  const user = userOf(properties);
  // An empty folder stands for the bucket, which does not exist yet.
  const home = await mkdtemp(join(tmpdir(), "windrow-"));
  const submission = await loadCoordinator({ store, home }, target.path, {
    root: { folder: home, user },
    properties,
  }).finally(() => rm(home, { recursive: true }));

  const { file, xml, includes, workflow } = submission;
  const packaged: CoordinatorPackage = {
    // With no local paths, so that the same files make the same asset on any machine.
    file: nameOf(file),
    xml,
    includes: Object.fromEntries(Object.entries(includes).map(([path, each]) => [path, { ...each, file: path }])),
    properties: { ...(await readDefaults(store, dirname(file))), ...target.properties },
    workflow: nameOf(workflow),
  };
  await stageApplication(store, dirname(workflow), applicationIn(folder));
  await putRecord(store, packageFileIn(folder), packaged);

  const { inputs } = await coordinatorOf(submission);
  const patterns = inputs.flatMap(({ dataset }) => keysOf(dataset, user));
  return [...new Map(patterns.map((pattern) => [JSON.stringify(pattern), pattern])).values()];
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
