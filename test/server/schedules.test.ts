/** @module-tag slow */
import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { coordinatorXml, dataIn, dataset, NO_OP, waitingFor } from "../support/coordinators.ts";
import { folderWith } from "../support/folders.ts";
import { startServer, steps } from "../support/server.ts";
import { action, workflowXml } from "../support/workflows.ts";

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const WAITING = `<coordinator-app xmlns="uri:oozie:coordinator:0.4" xmlns:sla="uri:oozie:sla:0.2" name="waits"
    frequency="\${coord:days(1)}" start="2020-01-01T00:00Z" end="2020-01-04T00:00Z" timezone="UTC">
  <controls><timeout>-1</timeout></controls>
  <datasets><dataset name="logs" frequency="\${coord:days(1)}" initial-instance="2020-01-01T00:00Z" timezone="UTC">
    <uri-template>/logs/\${DAY}</uri-template></dataset></datasets>
  <input-events><data-in name="in" dataset="logs"><instance>\${coord:current(0)}</instance></data-in></input-events>
  <action><workflow><app-path>/</app-path></workflow>
    <sla:info><sla:nominal-time>\${coord:nominalTime()}</sla:nominal-time><sla:should-end>60</sla:should-end></sla:info>
  </action>
</coordinator-app>`;

test("a coordinator's actions are paged, filtered, killed and ignored, and say what they wait for", async () => {
  const files = {
    "coordinator.xml": WAITING,
    "workflow.xml": workflowXml([action("a", "<fs/>")]),
    "logs/01/_SUCCESS": "",
  };
  const id = await server.submit({ "user.name": "ann", "oozie.coord.application.path": folderWith(files) });
  const numbers = async (query) => (await server.get(`job/${id}?${query}`)).actions.map((each) => each.actionNumber);
  await server.reaches(`${id}@1`, "SUCCEEDED");

  expect(await server.get(`job/${id}`)).toMatchObject({ status: "RUNNING", frequency: "1", timeUnit: "DAY", total: 3 });
  expect(await numbers("order=desc&len=2")).toEqual([3, 2]);
  expect(await numbers("filter=status=WAITING;nominaltime<2020-01-03T00:00Z")).toEqual([2]);
  expect(await numbers("filter=status!=WAITING")).toEqual([1]);
  expect(await server.get(`job/${id}?show=missing-dependencies&action-list=1-2`)).toMatchObject({
    missingDependencies: [{ id: 2, blockedOn: expect.stringContaining("/logs/02") }],
  });
  expect(await server.get(`job/${id}?show=log&type=action&scope=3`)).toMatch(/^.*@3\] Made for 2020-01-03.*logs\/03/m);

  const { slaSummaryList } = await server.get(
    `sla?filter=parent_id=${id};app_name=w_i%25;nominal_before=2020-01-02T00:00Z`,
  );
  expect(slaSummaryList).toMatchObject([
    { id: `${id}@1`, appType: "COORDINATOR_ACTION", slaStatus: "MISS", expectedEnd: Date.parse("2020-01-01T01:00Z") },
    { id: `${id}@2`, eventStatus: "END_MISS", actualEnd: null },
  ]);
  expect((await server.get("sla?filter=app_name=wait")).slaSummaryList).toEqual([]);

  await server.put(`job/${id}?action=sla-change&action-list=1-2&value=sla-should-end=\${2*HOURS};sla-max-duration=5`);
  expect((await server.get(`sla?filter=parent_id=${id}`)).slaSummaryList).toMatchObject([
    { expectedEnd: Date.parse("2020-01-01T01:00Z") },
    { expectedEnd: Date.parse("2020-01-02T02:00Z"), expectedDuration: 300_000 },
    { expectedEnd: Date.parse("2020-01-03T01:00Z") },
  ]);
  await expect(server.put(`job/${id}?action=sla-change&value=sla-should-end=soon`)).rejects.toThrow(/"soon"/);
  await expect(server.put(`job/${id}?action=sla-change&value=colour=red`)).rejects.toThrow("E1027");
  await expect(server.put(`job/${id}?action=sla-disable&action-list=3-1`)).rejects.toThrow("E0302");
  expect((await server.get(`job/${id}?show=wf-actions&action-name=a&len=2`)).actions).toMatchObject([
    { actionNumber: 1, action: { name: "a", status: "OK" } },
    { actionNumber: 2, action: null, nullReason: "It has no workflow." },
  ]);

  await server.put(`job/${id}?action=change&value=endtime=2020-01-03T00:00Z`);
  expect((await server.put(`job/${id}?action=kill&type=action&scope=2`)).actions).toMatchObject([{ status: "KILLED" }]);
  await server.reaches(id, "DONEWITHERROR");
  await server.put(`job/${id}?action=ignore&type=action&scope=2`);
  await server.reaches(id, "SUCCEEDED");
  await expect(server.put(`job/${id}?action=suspend`)).rejects.toThrow(/E1100.*is SUCCEEDED/);
});

const command = async (...args) => {
  const { status, stdout, stderr } = await windrow([...args, "-oozie", server.url]);
  expect(status, stderr).toBe(0);
  return stdout;
};

test("an update gives a new definition to the actions that have not started, and cannot move the nominal times", async () => {
  const body = waitingFor(dataset("logs", { template: "/${area}/${HOUR}" }), dataIn("logs"));
  const definition = { body, end: "2020-01-01T02:00Z" };
  const flags = { "old/00/_SUCCESS": "", "new/01/_SUCCESS": "" };
  const folder = folderWith({ "coordinator.xml": coordinatorXml(definition), "workflow.xml": NO_OP, ...flags });
  const rewrite = (changes) =>
    writeFileSync(`${folder}/coordinator.xml`, coordinatorXml({ ...definition, ...changes }));
  const id = await server.submit({ "user.name": "ann", area: "old", "oozie.coord.application.path": folder });
  await server.reaches(`${id}@1`, "SUCCEEDED");
  const before = await server.get(`job/${id}`);

  for (const [change, what] of [
    [{ start: "2020-01-01T00:30Z" }, "start time"],
    [{ frequency: "${coord:days(60)}" }, "frequency"],
    [{ timezone: "Europe/Paris" }, "time zone"],
    [{ name: "other" }, "name"],
    [{ end: "2021-01-01T00:00Z" }, "end time"],
  ]) {
    rewrite(change);
    await expect(server.put(`job/${id}?action=update`)).rejects.toThrow(new RegExp(`E1023.*its ${what} has changed`));
  }
  rewrite({ app: "absent.xml" });
  await expect(server.put(`job/${id}?action=update`)).rejects.toThrow("E0504");

  rewrite({ controls: { concurrency: 3 } });
  expect(await command("job", "-update", id, "-dryrun", "-D", "area=new")).toMatch(
    /^\+ +<controls><concurrency>3.*^-area=old\n\+area=new$/ms,
  );
  await expect(server.put(`job/${id}?action=update&dryrun=yes`)).rejects.toThrow("E0303");
  await expect(server.put(`job/${id}?action=kill&dryrun=true`)).rejects.toThrow("has no dry run");
  expect(await server.get(`job/${id}`)).toEqual(before);
  expect(await server.get(`job/${id}?show=auditlog`)).not.toContain("[update]");

  await server.put(`job/${id}?action=update`, { area: "new" });
  await server.reaches(id, "SUCCEEDED");
  expect(await server.get(`job/${id}`)).toMatchObject({
    concurrency: 3,
    user: "ann",
    actions: [before.actions[0], {}],
  });
});

test("a bundle's failed actions are listed in bulk, and one follows its workflow when that is rerun", async () => {
  const app = steps("a");
  app.set("a.fail");
  const id = await server.submit(app.bundle, "submit");
  await server.reaches(id, "KILLED");
  const bulk = async (terms) => (await server.get(`jobs?bulk=bundle=${id};${terms}`)).bulkresponses;

  const [first, second] = await bulk("coordinators=hourly");
  expect(second).toMatchObject({ bulkbundle: { bundleJobId: id }, bulkaction: { actionNumber: 2, status: "KILLED" } });
  expect(await bulk("startscheduledtime=2020-01-01T00:30Z")).toEqual([second]);
  expect(await bulk("coordinators=other")).toEqual([]);
  await expect(bulk("actionstatus=LOST")).rejects.toThrow("E0420");
  await expect(server.get("jobs?bulk=coordinators=hourly")).rejects.toThrow("E0305");
  await expect(server.put(`job/${id}?action=sla-disable`)).rejects.toThrow("no coordinator with an SLA");

  app.clear("a.fail");
  await server.put(`job/${first.bulkaction.externalId}?action=rerun`, { "oozie.wf.rerun.failnodes": "true" });
  await server.reaches(id, "DONEWITHERROR");
  expect(await command("jobs", "-bulk", `bundle=${id};actionstatus=SUCCEEDED`)).toMatch(
    new RegExp(`^all +${id} +hourly +${first.bulkaction.id} +SUCCEEDED +${first.bulkaction.externalId}`, "m"),
  );
  expect(app.begun()).toEqual(["a", "a", "a"]);
});

test("a bundle runs its coordinators, is rerun by date, and is purged with all that it started", async () => {
  const app = steps("a");
  const id = await server.submit(app.bundle, "submit");
  await server.reaches(id, "SUCCEEDED");
  await server.put(`job/${id}?action=bundle-rerun&coord-scope=hourly&date-scope=2020-01-01T01:00Z`);
  await server.reaches(id, "SUCCEEDED");

  const { bundlejobs } = await server.get("jobs?jobtype=bundle&filter=name=all;status=SUCCEEDED");
  expect(bundlejobs).toMatchObject([{ bundleJobId: id, bundleCoordJobs: [{ coordJobName: "hourly", bundleId: id }] }]);
  expect(app.begun()).toEqual(["a", "a", "a"]);

  expect((await server.put("admin/purge?wf=0")).purge).toContain("0 workflows");
  await server.put("admin/purge?wf=0&coord=0&bundle=0");
  for (const type of ["wf", "coord", "bundle"]) expect((await server.get(`jobs?jobtype=${type}`)).total).toBe(0);
});
