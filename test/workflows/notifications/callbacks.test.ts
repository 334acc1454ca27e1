import { expect, onTestFinished, test, vi } from "vitest";
import { kill } from "../../../lib/coordinators/control.ts";
import { loadCoordinator } from "../../../lib/coordinators/load.ts";
import { submitCoordinator } from "../../../lib/coordinators/submit.ts";
import { tick } from "../../../lib/coordinators/tick.ts";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { callbacksFor } from "../../../lib/workflows/notifications/events.ts";
import { LocalOutbox } from "../../../lib/workflows/notifications/local-outbox.ts";
import { killRun } from "../../../lib/workflows/runs/close.ts";
import { resumeRun, suspendRun } from "../../../lib/workflows/runs/control.ts";
import { startRun } from "../../../lib/workflows/runs/submit.ts";
import { coordinatorXml, dataIn, dataset, hour, NO_OP, stillEngine, waitingFor } from "../../support/coordinators.ts";
import { folderWith } from "../../support/folders.ts";
import { startReceiver } from "../../support/receiver.ts";
import { action, runToEnd, submit, workflowXml } from "../../support/workflows.ts";

const urlsAt = (url) => ({
  "oozie.wf.workflow.notification.url": `${url}/run/$jobId/$status/$parentId`,
  "oozie.wf.action.notification.url": `${url}/node/$nodeName/$status`,
});

const files = {
  "workflow.xml": workflowXml([
    action("make", '<fs><mkdir path="/made"/></fs>', { ok: "move" }),
    action("move", '<fs><move source="/absent" target="/moved"/></fs>'),
  ]),
};

function newEngine() {
  const engine = new EmbeddedEngine();
  onTestFinished(() => engine.close());
  return engine;
}

test("the URLs hear of a run and its actions in order, before the engine has closed", async () => {
  const { url, paths } = await startReceiver();
  const engine = newEngine();
  const { id } = await runToEnd(engine, files, { properties: urlsAt(url) });
  await engine.close();
  expect(paths).toEqual([
    `/run/${id}/RUNNING/`,
    "/node/make/S:RUNNING",
    "/node/make/T:move",
    "/node/move/S:RUNNING",
    "/node/move/T:fail",
    `/run/${id}/KILLED/`,
  ]);
});

test("each change is told once, however many callers make it", async () => {
  const { url, paths } = await startReceiver();
  const engine = { ...stillEngine(), outbox: new LocalOutbox() };
  const { id } = await submit(engine, files, { properties: urlsAt(url) });
  await Promise.all([startRun(engine, id), startRun(engine, id)]);
  for (const change of [suspendRun, suspendRun, resumeRun, resumeRun]) await change(engine, id);
  await Promise.all([killRun(engine, id), killRun(engine, id)]);
  await engine.outbox.close();
  expect(paths.map((path) => path.split("/")[3])).toEqual(["RUNNING", "SUSPENDED", "RUNNING", "KILLED"]);
});

test("a run ends while its first notification is still unanswered", async () => {
  const { url, paths } = await startReceiver(() => undefined);
  const warnings = vi.spyOn(console, "error").mockImplementation(() => {});
  const engine = newEngine();
  expect(await runToEnd(engine, files, { properties: urlsAt(url) })).toMatchObject({ status: "KILLED" });
  await engine.close();
  expect(paths).toHaveLength(1);
  expect(warnings.mock.calls).toEqual([
    [`windrow: A notification did not reach ${url}: it did not answer in time. Its other 5 are dropped.`],
  ]);
});

test("a refused notice is tried again without holding up the next, and then given up", async () => {
  const { url, paths } = await startReceiver((path) => (path === "/bad?secret" ? 500 : 204));
  const warnings = [];
  const courier = new LocalOutbox((message) => warnings.push(message), { pauses: [1, 1], onClose: 1000 });
  await courier.send([...callbacksFor(`${url}/bad?secret`, {}), ...callbacksFor(`${url}/good`, {})]);
  await vi.waitFor(() => expect(warnings).toHaveLength(1), 30_000);
  expect(paths).toEqual(["/bad?secret", "/good", "/bad?secret", "/bad?secret"]);
  expect(warnings[0]).toBe(`A notification did not reach ${url}: it answered with status 500.`);
});

test("a value cannot change the shape of its URL, and only HTTP is called", () => {
  expect(callbacksFor("http://127.0.0.1/?a=$a", { a: "x&y=$&#/" })[0].url).toBe(
    "http://127.0.0.1/?a=x%26y%3D%24%26%23%2F",
  );
  expect(callbacksFor("file:///$a", { a: "x" })).toEqual([]);
});

test("a coordinator's URL hears of its actions, an operator's changes too", async () => {
  const { url, paths } = await startReceiver();
  const engine = { ...stillEngine(), outbox: new LocalOutbox() };
  const xml = coordinatorXml({ end: "2020-01-01T01:00Z", body: waitingFor(dataset("logs"), dataIn("logs")) });
  const folder = folderWith({ "coordinator.xml": xml, "workflow.xml": NO_OP });
  const properties = { "oozie.coord.action.notification.url": `${url}/$actionId/$status` };
  const id = await submitCoordinator(
    engine,
    await loadCoordinator(engine, folder, { root: { folder, user: "u" }, properties }),
  );
  await tick(engine, id, hour(1));
  await tick(engine, id, hour(1));
  await kill(engine, id);
  await engine.outbox.close();
  expect(paths).toEqual([`/${id}@1/WAITING`, `/${id}@1/KILLED`]);
});
