import { afterAll, expect, test } from "vitest";
import { supersede } from "../../../lib/engines/aws/starter.ts";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { readRun } from "../../../lib/workflows/runs/control.ts";
import { folderWith } from "../../support/folders.ts";
import { action, submit, workflowXml } from "../../support/workflows.ts";

const engine = new EmbeddedEngine();
afterAll(() => engine.close());

/** Puts an object, and submits a run for it. */
async function upload(path, result = "result") {
  await engine.store.put(path, Buffer.from(`${Math.random()}`));
  const { id } = await submit(engine, { "workflow.xml": workflowXml([action("nothing", "<fs/>")]) });
  return { runId: id, object: await engine.store.stat(path), result };
}

const statusOf = async ({ runId }) => (await readRun(engine, runId)).status;

test("a later upload kills the run of an earlier one", async () => {
  const path = `${folderWith()}/key`;
  const earlier = await upload(path);
  await supersede(engine, earlier);
  expect(await statusOf(earlier)).toBe("PREP");

  const later = await upload(path);
  await supersede(engine, later);

  expect([await statusOf(earlier), await statusOf(later)]).toEqual(["KILLED", "PREP"]);
});

test("the later upload's run is the one that is left, though its event is handled first or at the same time", async () => {
  const inTurn = async (uploads) => {
    for (const each of uploads.toReversed()) await supersede(engine, each);
  };
  const atOnce = (uploads) => Promise.all(uploads.map((each) => supersede(engine, each)));
  for (const handle of [inTurn, atOnce]) {
    const path = `${folderWith()}/key`;
    const uploads = [await upload(path), await upload(path)];
    await handle(uploads);
    expect(await Promise.all(uploads.map(statusOf))).toEqual(["KILLED", "PREP"]);
  }
});

test("the run of another workflow is left to that workflow's own event", async () => {
  const path = `${folderWith()}/key`;
  const other = await upload(path, "another result");
  await supersede(engine, other);
  await supersede(engine, await upload(path));
  expect(await statusOf(other)).toBe("PREP");
});
