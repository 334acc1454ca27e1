import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openEngine } from "../../lib/runs/open.ts";
import { uploadApplication } from "../../lib/runs/stage.ts";
import { startServer, steps } from "../support/server.ts";
import { onStack, stack } from "../support/stack.ts";
import { workflowSuite } from "./workflow-suite.ts";

let server;
beforeAll(async () => {
  server = await startServer({ engine: await openEngine({ stack: stack.name }) });
});
afterAll(() => server.stop());

workflowSuite(
  () => server,
  async (app) => ({
    "user.name": "ann",
    "oozie.wf.application.path": await uploadApplication(server.site.engine, app.folder),
  }),
);

test("windrow job uploads a local application to a stack, whose server then shows the run", async () => {
  const app = steps("a");
  writeFileSync(`${app.folder}/job.properties`, "user.name=ann\noozie.wf.application.path=hdfs://cluster/apps/steps");
  const { stdout, stderr } = await onStack(["job", "-run", "-config", `${app.folder}/job.properties`]);
  expect(stderr).toBe("");
  const id = stdout.replace("job:", "").trim();

  await server.reaches(id, "SUCCEEDED");
  expect((await onStack(["jobs", "-filter", `id=${id}`])).stdout).toMatch(/test +SUCCEEDED ann/);
});
