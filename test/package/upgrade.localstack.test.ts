// A stack that the release of format 1 deployed is updated in place.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listIds } from "../../lib/coordinators/info.ts";
import { deploy } from "../support/cdk.ts";
import { coordinatorXml, dataIn, dataset, handleOn, waitingFor } from "../support/coordinators.ts";
import { folderWith, project } from "../support/folders.ts";
import { wordCountOf } from "../support/model.ts";
import { skippedIf } from "../support/needs.ts";
import { eventually, objectsIn, stack as sharedStack, store } from "../support/stack.ts";
import { action, mapReduce, WORD_COUNT, workflowXml } from "../support/workflows.ts";

const RELEASE = "937bc7b";
const APP = "test/package/upgraded-app.js";

const hasRelease = spawnSync("git", ["cat-file", "-e", RELEASE], { cwd: project }).status === 0;

function buildRelease() {
  const folder = folderWith();
  execFileSync("sh", ["-c", 'git archive "$0" | tar -x -C "$1"', RELEASE, folder], { cwd: project });
  symlinkSync(join(project, "node_modules"), join(folder, "node_modules"));
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: folder });
  cpSync(join(project, APP), join(folder, APP));
  return folder;
}

const options = { timeout: 600_000, ...skippedIf(!hasRelease, `need the commit ${RELEASE}, which this clone lacks`) };

test("an upgrade keeps the bucket, and finishes a coordinator that was waiting", options, async () => {
  const body = waitingFor(dataset("logs", { template: "/logs/${DAY}" }), dataIn("logs"));
  const paths = { "mapred.input.dir": "/logs/01", "mapred.output.dir": "/counts/${hour}", "mapred.reduce.tasks": 1 };
  const folder = folderWith({
    "coordinator.xml": coordinatorXml({ body, conf: { hour: "${coord:formatTime(coord:nominalTime(), 'HH')}" } }),
    "workflow.xml": workflowXml([action("count", mapReduce(paths))]),
    "job.ts": WORD_COUNT,
  });
  const deployFrom = (release) =>
    deploy(`${sharedStack.name}-upgraded`, ["--app", `node ${join(release, APP)}`, "-c", `folder=${folder}`]);

  const { bucket } = await deployFrom(buildRelease());
  const home = { store, home: `s3://${bucket}/_windrow` };
  const statuses = async () => handleOn(home, (await listIds(home, "C"))[0]).statuses();
  await store.put(`s3://${bucket}/logs/01/words`, Buffer.from("b a b"));
  await eventually(async () => expect(await statuses()).toBe("WAITING WAITING WAITING"));
  const before = await listIds(home, "C");

  expect((await deployFrom(project)).bucket).toBe(bucket);

  await store.put(`s3://${bucket}/logs/01/_SUCCESS`, Buffer.alloc(0));
  await store.put(`s3://${bucket}/incoming/a`, Buffer.from("b a b"));
  await eventually(async () => expect(await statuses()).toBe("SUCCEEDED SUCCEEDED SUCCEEDED"));
  expect(await listIds(home, "C")).toEqual(before);
  for (const output of ["counts/00", "counts/02", "results/a"]) {
    await eventually(async () => expect(await objectsIn(`s3://${bucket}/${output}`)).toEqual(wordCountOf("b a b", 1)));
  }
  // Only this release's functions record where a job's file lies.
  const records = Object.entries(await objectsIn(`${home.home}/runs`)).filter(([name]) => name.endsWith("plan.json"));
  expect(records.map(([, plan]) => plan.includes("windrow.job.folder"))).toEqual([true, true, true, true]);
});
