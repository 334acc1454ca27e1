import { afterAll, expect, test, vi } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { closeRun, killRun } from "../../../lib/workflows/runs/close.ts";
import { openRun } from "../../../lib/workflows/runs/open-run.ts";
import { rerunRun } from "../../../lib/workflows/runs/rerun.ts";
import { action, mapReduce, submit, WORD_COUNT, workflowXml } from "../../support/workflows.ts";

const engine = new EmbeddedEngine({ workers: 1 });
afterAll(() => engine.close());

test("a slow second closer of a run leaves its rerun alone", async () => {
  const files = { "workflow.xml": workflowXml([action("count", mapReduce())]), "job.ts": WORD_COUNT };
  const { id, records } = await submit(engine, files, { data: { "in/a": "a\n" } });
  const run = await openRun(engine, { home: engine.home, id, rerun: 0 });
  vi.spyOn(engine.store, "remove").mockImplementationOnce(async () => {
    await killRun(engine, id);
    await rerunRun(engine, id, { skip: "succeeded" });
  });

  await closeRun(run, { status: "FAILED", message: "Its execution stopped before the end." });

  expect(await records.record()).toMatchObject({ rerun: 1, status: "PREP" });
});
