import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadCoordinator } from "../../../../lib/coordinators/load.ts";
import { submitCoordinator } from "../../../../lib/coordinators/submit.ts";
import { openEngine } from "../../../../lib/engines/open.ts";
import {
  coordinatorXml,
  dataIn,
  dataset,
  EXAMPLE_REPORTS,
  handleOn,
  NO_OP,
  waitingFor,
} from "../../../support/coordinators.ts";
import { filesIn, folderWith, project } from "../../../support/folders.ts";
import { bucketFolderWith, eventually, objectsIn, onStack, stack, store } from "../../../support/stack.ts";

test("run --stack works through the example", async () => {
  const example = join(project, "examples/coordinator");
  const root = await bucketFolderWith(filesIn(example));
  const { status, stdout, stderr } = await onStack(["run", example, "--root", root, "--json"]);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).actions.map((action) => action.status)).toEqual(Array(3).fill("SUCCEEDED"));
  expect(await objectsIn(`${root}/output`)).toEqual(EXAMPLE_REPORTS);
});

test("with nobody watching, an uploaded done-flag releases its action, and each workflow's end the next", async () => {
  const engine = await openEngine({ stack: stack.name });
  onTestFinished(() => engine.close());
  const root = { folder: await bucketFolderWith(), user: "u" };
  const body = waitingFor(dataset("logs", { template: "/logs/${DAY}" }), dataIn("logs"));
  const app = folderWith({ "coordinator.xml": coordinatorXml({ body }), "workflow.xml": NO_OP });
  const job = handleOn(engine, await submitCoordinator(engine, await loadCoordinator(engine, app, { root })));
  expect(await job.tick(Date.now())).toBe("WAITING WAITING WAITING");

  await store.put(`${root.folder}/logs/01/_SUCCESS`, Buffer.alloc(0));

  // The schedule alone would take four ticks, a minute apart, which is longer than this waits.
  await eventually(async () => expect(await job.status()).toBe("SUCCEEDED"));
  expect(await job.statuses()).toBe("SUCCEEDED SUCCEEDED SUCCEEDED");
});
