import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openEngine } from "../../lib/engines/open.ts";
import { uploadApplication } from "../../lib/workflows/application/upload.ts";
import { startServer, steps } from "../support/server.ts";
import { onStack, stack } from "../support/stack.ts";
import { workflowSuite } from "./workflow-suite.ts";

let server;
beforeAll(async () => {
  server = await startServer({ engine: await openEngine({ stack: stack.name }) });
});
afterAll(() => server.stop());

workflowSuite(() => server);

test("windrow job uploads a local application to a stack, whose server then shows the run", async () => {
  const app = steps("a");
  writeFileSync(`${app.folder}/job.properties`, "user.name=ann\noozie.wf.application.path=hdfs://cluster/apps/steps");
  const { stdout, stderr } = await onStack(["job", "-run", "-config", `${app.folder}/job.properties`]);
  expect(stderr).toBe("");
  const id = stdout.replace("job:", "").trim();

  await server.reaches(id, "SUCCEEDED");
  expect((await onStack(["jobs", "-filter", `id=${id}`])).stdout).toMatch(/test +SUCCEEDED ann/);
});

test("a coordinator is operated on a stack", async () => {
  const app = steps("a");
  const folder = await uploadApplication(server.service.engine, app.folder);
  app.set("a.hold");
  const id = await server.submit({ "user.name": "ann", app: folder, "oozie.coord.application.path": folder });
  await app.begins("a");
  await server.put(`job/${id}?action=kill`);
  await server.reaches(id, "KILLED");

  app.clear("a.hold");
  await server.put(`job/${id}?action=coord-rerun&type=action&scope=2`);
  await server.reaches(`${id}@2`, "SUCCEEDED");
  expect(app.begun()).toEqual(["a", "a"]);
});
