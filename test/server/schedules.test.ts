import { afterAll, beforeAll, expect, test } from "vitest";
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

  await server.put(`job/${id}?action=change&value=endtime=2020-01-03T00:00Z`);
  expect((await server.put(`job/${id}?action=kill&type=action&scope=2`)).actions).toMatchObject([{ status: "KILLED" }]);
  await server.reaches(id, "DONEWITHERROR");
  await server.put(`job/${id}?action=ignore&type=action&scope=2`);
  await server.reaches(id, "SUCCEEDED");
});

test("a bundle runs its coordinators, is rerun by date, and is purged with all that it started", async () => {
  const app = steps("a");
  const id = await server.submit(app.bundle, "submit");
  await server.reaches(id, "SUCCEEDED");
  await server.put(`job/${id}?action=bundle-rerun&coord-scope=hourly&date-scope=2020-01-01T01:00Z`);
  await server.reaches(id, "SUCCEEDED");

  const { bundlejobs } = await server.get("jobs?jobtype=bundle&filter=name=all");
  expect(bundlejobs).toMatchObject([{ bundleJobId: id, bundleCoordJobs: [{ coordJobName: "hourly", bundleId: id }] }]);
  expect(app.begun()).toEqual(["a", "a", "a"]);

  expect((await server.put("admin/purge?wf=0")).purge).toContain("0 workflows");
  await server.put("admin/purge?wf=0&coord=0&bundle=0");
  for (const type of ["wf", "coord", "bundle"]) expect((await server.get(`jobs?jobtype=${type}`)).total).toBe(0);
});
