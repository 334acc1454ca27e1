import { rmSync, writeFileSync } from "node:fs";
import { afterEach, beforeEach, expect, test } from "vitest";
import { actionSubmission } from "../../lib/workflows/application/submission.ts";
import { Catalog } from "../../lib/workflows/runs/catalog.ts";
import { newRunId } from "../../lib/workflows/runs/ids.ts";
import { RunFolder } from "../../lib/workflows/runs/run-folder.ts";
import { startServer } from "../support/server.ts";

const DAY = 24 * 3600_000;

let server;
beforeEach(async () => {
  server = await startServer();
});
afterEach(() => server.stop());

/** Records a run that ended `days` ago, behind the server's back. */
async function record(name, days, fields = {}) {
  const [id, time] = [newRunId(), Date.now() - days * DAY];
  const run = { id, name, user: "ann", status: "SUCCEEDED", rerun: 0, created: time, ended: time, ...fields };
  const submission = actionSubmission({ name, properties: {} }, { folder: "/", user: run.user });
  await new RunFolder(server.service.engine, id).create(run, submission);
  return id;
}

const waiting = { status: "PREP", ended: undefined };
const names = async (query = "") => (await server.get(`jobs?${query}`)).workflows.map(({ appName }) => appName);

test("runs are listed newest first, filtered and paged", async () => {
  await record("load", 4, { ended: Date.now() });
  await record("clean", 3, { status: "KILLED", acl: "etl" });
  await record("reload", 2, { user: "bob", status: "FAILED" });
  await record("report", 1, { user: "bob" });

  expect(await names()).toEqual(["report", "reload", "clean", "load"]);
  expect(await server.get("jobs?offset=2&len=2")).toMatchObject({ total: 4, offset: 2, len: 2 });
  expect(await names("offset=2&len=2")).toEqual(["reload", "clean"]);
  expect(await names("offset=5")).toEqual([]);
  expect(await names("filter=status=KILLED;status=FAILED")).toEqual(["reload", "clean"]);
  expect(await names("filter=status=KILLED;status=FAILED;user=ann")).toEqual(["clean"]);
  expect(await names("filter=name=load")).toEqual(["load"]);
  expect(await names("filter=text=load")).toEqual(["reload", "load"]);
  expect(await names("filter=group=etl")).toEqual(["clean"]);
  expect(await names("filter=startCreatedTime=-84h;endCreatedTime=-36h")).toEqual(["reload", "clean"]);
  expect(await names("filter=sortby=lastModifiedTime&len=2")).toEqual(["load", "report"]);
});

test("many runs are killed at once by a filter", async () => {
  await Promise.all([record("mine", 0, waiting), record("theirs", 0, { ...waiting, user: "bob" }), record("done", 0)]);

  expect((await server.put("jobs?action=kill&filter=user=ann")).workflows).toMatchObject([{ appName: "mine" }]);
  expect(await names("filter=status=KILLED")).toEqual(["mine"]);
});

test("a catalog reads only what has changed, leaves out a damaged record, and notices a deletion by hand", async () => {
  const { store, home } = server.service.engine;
  const [damaged, deleted] = await Promise.all([record("damaged", 3), record("deleted", 2)]);
  await server.get("jobs");
  writeFileSync(`${home}/runs/${damaged}/run.json`, "{");
  const [reads, warnings] = [[], []];
  const watched = { ...store, get: (path) => reads.push(path) && store.get(path) };
  const catalog = new Catalog({ store: watched, home }, (message) => warnings.push(message));
  const listed = async () => (await catalog.runs()).map(({ name }) => name);

  expect(await listed()).toEqual(["deleted"]);
  expect(warnings).toEqual([expect.stringContaining("is damaged")]);

  reads.length = 0;
  const added = await record("added", 1);
  expect(await listed()).toEqual(["added", "deleted"]);
  expect(reads).toEqual([`${home}/runs/${added}/run.json`]);

  rmSync(`${home}/runs/${deleted}`, { recursive: true });
  await catalog.reconcile();
  expect(await listed()).toEqual(["added"]);
});

test("a purge takes a run with all that it started, once every one of them is old", async () => {
  const old = await record("old", 40);
  await record("child of old", 40, { parent: old });
  await record("rerun child", 1, { parent: await record("parent of a rerun child", 41) });
  await record("child of waiting", 42, { parent: await record("waiting", 43, waiting) });
  await record("recent", 29);

  expect(await server.put("admin/purge")).toEqual({ purge: "Purged 2 workflows, 0 coordinators and 0 bundles." });
  expect(await names()).toEqual(["rerun child", "recent", "parent of a rerun child", "child of waiting", "waiting"]);
  expect(await server.service.engine.store.stat(`${server.service.engine.home}/runs/${old}`)).toBeUndefined();

  await server.put("admin/purge?wf=0");
  expect(await names()).toEqual(["child of waiting", "waiting"]);
});

test("a server purges by itself", async () => {
  await Promise.all([record("old", 3), record("recent", 1)]);
  const other = await startServer({
    engine: server.service.engine,
    properties: { "oozie.service.PurgeService.older.than": "2" },
  });
  await expect.poll(names, { timeout: 60_000 }).toEqual(["recent"]);
  await other.stop();
});
