import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parseConfiguration } from "../../lib/oozie/properties.ts";
import { folderWith } from "../support/folders.ts";
import { startServer, steps, until } from "../support/server.ts";
import { action, workflowXml } from "../support/workflows.ts";
import { workflowSuite } from "./workflow-suite.ts";

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

workflowSuite(() => server);

const rerun = (id, properties) => server.put(`job/${id}?action=rerun`, properties);

async function failedAtB() {
  const app = steps("a", "b", "c");
  app.set("b.fail");
  const id = await server.submit({ ...app.workflow, colour: "red &amp; blue", "oozie.wf.external.id": app.folder });
  await server.reaches(id, "KILLED");
  app.clear("b.fail");
  return { app, id };
}

test("a failed run shows its actions, log, definition, properties and graph", async () => {
  const { app, id } = await failedAtB();
  const run = await server.get(`job/${id}?show=info`);

  expect(id).toMatch(/^\d{7}-\d{15}-oozie-\w{4}-W$/);
  expect(run).toMatchObject({ id, appName: "test", appPath: app.folder, user: "ann", run: 0, parentId: null });
  expect(run.createdTime).toMatch(/^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/);
  expect(run.actions).toMatchObject([
    { name: ":start:", transition: "a" },
    { id: `${id}@a`, type: "shell", status: "OK", transition: "b" },
    { name: "b", status: "ERROR", transition: "fail" },
    { name: "fail", type: ":KILL:", errorCode: "E0729" },
  ]);
  expect(parseConfiguration(run.conf, "conf").colour).toBe("red & blue");
  expect((await server.get(`job/${id}?offset=2&len=1`)).actions).toMatchObject([{ name: "a" }]);
  const inIndia = (await server.get(`job/${id}?timezone=Asia/Kolkata`)).createdTime;
  expect([Date.parse(inIndia), inIndia.slice(-9)]).toEqual([Date.parse(run.createdTime), "GMT+05:30"]);

  expect(await server.get(`job/${id}?show=definition`)).toBe(app.xml);
  expect(await server.get(`job/${id}?show=graph`)).toContain('data-node="b"');
  expect(await server.get(`job/${id}?show=log`)).toMatch(/a says hello.*b says hello.*Ended as KILLED/s);
  expect(await server.get(`job/${id}?show=errorlog`)).not.toContain("a says hello");
  expect(await server.get(`job/${id}?show=log&logfilter=text=hello;limit=1`)).not.toContain("b says hello");
  expect(await server.get(`job/${id}?show=auditlog`)).toContain("OPERATION [start], USER [ann]");
  expect(await server.get(`jobs?external-id=${app.folder}`)).toEqual({ id });
});

test("a rerun skips the nodes that it is told to, with new properties and the mended definition", async () => {
  const { app, id } = await failedAtB();
  writeFileSync(`${app.folder}/workflow.xml`, app.xml.replace("<argument>c<", "<argument>c-${colour}<"));

  await rerun(id, { "oozie.wf.rerun.skip.nodes": ":start:, a", colour: "green" });
  await server.reaches(id, "SUCCEEDED");
  expect(app.begun()).toEqual(["a", "b", "b", "c-green"]);

  await rerun(id, { "oozie.wf.rerun.failnodes": false });
  await server.reaches(id, "SUCCEEDED");
  expect(app.begun().slice(4)).toEqual(["a", "b", "c-green"]);
});

test("a rerun that makes no sense changes nothing, and of two at once only one happens", async () => {
  const { app, id } = await failedAtB();
  const failed = { "oozie.wf.rerun.failnodes": true };
  await expect(rerun(id, {})).rejects.toThrow("E0401");
  await expect(rerun(id, { ...failed, "oozie.wf.rerun.skip.nodes": "a" })).rejects.toThrow("E0404");
  await expect(rerun(id, { "oozie.wf.rerun.skip.nodes": "a,c" })).rejects.toThrow(/E0807.*"c"/);
  await expect(rerun(id, { ...failed, "oozie.wf.application.path": "/nowhere" })).rejects.toThrow("E0504");
  await expect(server.put(`job/${id}?action=resume`)).rejects.toThrow("is KILLED");
  await expect(server.put(`job/${id}?action=kill&type=action&scope=1`)).rejects.toThrow("takes no scope");
  expect(await server.get(`job/${id}`)).toMatchObject({ status: "KILLED", run: 0 });

  app.set("c.hold");
  const outcomes = await Promise.allSettled([rerun(id, failed), rerun(id, failed)]);
  app.clear("c.hold");
  await server.reaches(id, "SUCCEEDED");
  expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(app.begun()).toEqual(["a", "b", "b", "c"]);
});

test("forks and joins are listed once they are passed, and can be breakpoints", async () => {
  const nodes = [
    `<fork name="split"><path start="a"/><path start="b"/></fork>`,
    ...["a", "b"].map((name) => action(name, "<fs/>", { ok: "both" })),
    `<join name="both" to="end"/>`,
  ];
  const path = folderWith({ "workflow.xml": workflowXml(nodes) });
  const properties = { "user.name": "ann", "oozie.wf.application.path": path, "oozie.suspend.on.nodes": "split,both" };
  const id = await server.submit(properties);
  async function stopsAfter(status, ...types) {
    await until(async () =>
      expect(await server.get(`job/${id}`)).toMatchObject({ status, actions: types.map((type) => ({ type })) }),
    );
  }

  await stopsAfter("SUSPENDED", ":START:", ":FORK:");
  await server.put(`job/${id}?action=resume`);
  await stopsAfter("SUSPENDED", ":START:", ":FORK:", "fs", "fs", ":JOIN:");
  await server.put(`job/${id}?action=resume`);
  await stopsAfter("SUCCEEDED", ":START:", ":FORK:", "fs", "fs", ":JOIN:", ":END:");
  expect(await server.get(`job/${id}@both`)).toMatchObject({ status: "OK", transition: "end" });
});

test("suspend and resume reach a sub-workflow", async () => {
  const app = steps("a", "b");
  app.set("a.hold");
  const id = await server.submit(app.nested);
  await app.begins("a");
  const child = (await server.get("jobs")).workflows.find(({ parentId }) => parentId === id).id;

  await server.put(`job/${id}?action=suspend`);
  app.clear("a.hold");
  await server.reaches(`${child}@a`, "OK");
  await server.reaches(child, "SUSPENDED");
  expect(app.begun()).toEqual(["a"]);
  await server.put(`job/${id}?action=resume`);
  await server.reaches(id, "SUCCEEDED");
});

test("a dry run checks an application and records nothing", async () => {
  const { total } = await server.get("jobs");
  const broken = folderWith({ "workflow.xml": workflowXml([action("a", "<fs/>", { ok: "nowhere" })]) });

  expect(await server.submit(steps("a").workflow, "dryrun")).toBe("OK");
  const refused = server.submit({ "user.name": "ann", "oozie.wf.application.path": broken }, "dryrun");
  await expect(refused).rejects.toThrow(/E0708.*workflow.xml:3:/);
  expect((await server.get("jobs")).total).toBe(total);
});

test("with a root, applications and data are in it", async () => {
  const root = folderWith({
    "user/ann/app/workflow.xml": workflowXml([action("a", '<fs><mkdir path="/made"/></fs>')]),
  });
  const rooted = await startServer({ root });
  const at = (path) => rooted.submit({ "user.name": "ann", "oozie.wf.application.path": path });

  await rooted.reaches(await at("hdfs://namenode:8020/user/${user.name}/app"), "SUCCEEDED");
  expect(await rooted.service.engine.store.stat(`${root}/made`)).toMatchObject({ kind: "folder" });
  await expect(at(steps("a").folder)).rejects.toThrow("E0504");
  await expect(at("/../app")).rejects.toThrow("climbs out");
  await rooted.stop();
});

const MISSING = "0000001-200101000000000-oozie-none-W";

test.each([
  ["GET", `v1/job/${MISSING}`, undefined, 404, "E0604"],
  ["PUT", `v2/job/${MISSING}?action=kill`, undefined, 404, "E0604"],
  ["GET", "v2/job/..%2F..%2Fruns", undefined, 404, "E0604"],
  ["GET", "v2/job/%E0%A4", undefined, 400, "E0301"],
  ["GET", "v2/job/%E2%98%83%0D%0Ax:y", undefined, 404, "E0604"],
  ["GET", `v2/job/${MISSING}?show=constructor`, undefined, 400, "E0303"],
  ["GET", "v3/jobs", undefined, 404, "E0301"],
  ["POST", `v2/job/${MISSING}`, undefined, 405, "E0301"],
  ["POST", "v2/jobs", "<configuration>", 400, "E0700"],
  ["POST", "v2/jobs", { "user.name": "ann" }, 400, "E0302"],
  ["POST", "v2/jobs", { "oozie.wf.application.path": "/app" }, 400, "E0401"],
  ["POST", "v2/jobs", { "user.name": "../ann", "oozie.wf.application.path": "/app" }, 400, "E0302"],
  ["POST", "v2/validate", "<workflow/>", 400, "E0701"],
  ["GET", "v2/jobs?len=many", undefined, 400, "E0304"],
  ["GET", "v2/jobs?filter=status=DONE", undefined, 400, "E0420"],
  ["PUT", "v2/jobs?action=kill", undefined, 400, "E0305"],
])("%s %s is refused in Oozie's way", async (method, path, body, status, code) => {
  expect(await server.call(method, path, { body })).toMatchObject({
    status,
    headers: { "oozie-error-code": code },
    body: { errorCode: code, httpStatusCode: status },
  });
});
