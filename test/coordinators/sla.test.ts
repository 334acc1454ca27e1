import { expect, onTestFinished, test } from "vitest";
import { judgeSla, slaSummaries } from "../../lib/coordinators/sla.ts";
import { addSlaRule } from "../../lib/coordinators/sla-change.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { dataIn, dataset, hour, slaXml, stillEngine, submit, waitingFor } from "../support/coordinators.ts";
import { folderWith } from "../support/folders.ts";
import { startMailServer } from "../support/servers.ts";
import { configuration, runToEnd } from "../support/workflows.ts";

test.each([
  [{ jobStatus: "WAITING" }, 10, "NOT_STARTED", ""],
  [{ jobStatus: "WAITING" }, 11, "NOT_STARTED", "START_MISS"],
  [{ jobStatus: "WAITING" }, 61, "MISS", "START_MISS END_MISS"],
  [{ jobStatus: "RUNNING", started: 10 }, 30, "IN_PROCESS", "START_MET"],
  [{ jobStatus: "RUNNING", started: 10 }, 31, "IN_PROCESS", "START_MET DURATION_MISS"],
  [{ jobStatus: "SUCCEEDED", started: 40, ended: 60 }, 99, "MET", "START_MISS DURATION_MET END_MET"],
  [{ jobStatus: "SUCCEEDED", started: 1, ended: 61 }, 99, "MISS", "START_MET DURATION_MISS END_MISS"],
  [{ jobStatus: "KILLED", started: 1, ended: 2 }, 3, "MISS", "START_MET DURATION_MET END_MISS"],
  [{ jobStatus: "TIMEDOUT", ended: 2 }, 3, "MISS", "START_MISS END_MISS"],
])("%j at %i is %s, with %j", (subject, now, status, events) => {
  const summary = judgeSla({ ...subject, sla: { expectedStart: 10, expectedEnd: 60, expectedDuration: 20 } }, now);
  expect([summary.slaStatus, summary.events.join(" ")]).toEqual([status, events]);
});

test("a miss that is asked for is mailed once, unless it is days old", async () => {
  const server = await startMailServer();
  onTestFinished(server.stop);
  const sla = slaXml({
    "nominal-time": "${coord:nominalTime()}",
    "should-start": "${10 * MINUTES}",
    "should-end": "${1 * HOURS}",
    "alert-events": "end_miss",
    "alert-contact": "ada@example.test, bo@example.test",
    "notification-msg": "Late for ${coord:name()}",
  });
  const smtp = configuration({ "oozie.email.smtp.host": "127.0.0.1", "oozie.email.smtp.port": server.port });
  const body = waitingFor(dataset("logs"), dataIn("logs"));
  const definition = { start: "2019-12-22T00:00Z", frequency: "${coord:days(10)}", body, sla };
  const job = await submit(definition, { "coord-config-default.xml": smtp });

  await job.tick(hour(0.5));
  expect(await slaSummaries(job.engine, job.id, hour(0.5))).toMatchObject([
    { id: `${job.id}@1`, events: ["START_MISS", "END_MISS"] },
    { id: `${job.id}@2`, events: ["START_MISS"], sla: { expectedEnd: hour(1) } },
  ]);
  expect(server.mails).toEqual([]);

  await Promise.all([job.tick(hour(1.1)), job.tick(hour(1.1))]);
  await job.tick(hour(1.2));
  expect(server.mails).toMatchObject([
    {
      recipients: ["ada@example.test", "bo@example.test"],
      subject: `OOZIE - SLA END_MISS (AppName=test, JobID=${job.id}@2)`,
      text: expect.stringContaining("Late for test"),
    },
  ]);
});

test("alerts are switched off by a property or by an operator, and the last word about an action stands", async () => {
  const sent = [];
  const outbox = {
    settings: { "windrow.events.bus": "bus" },
    send: async (notifications) => sent.push(...notifications),
  };
  const sla = slaXml({ "nominal-time": "${coord:nominalTime()}", "should-end": "10" });
  const definition = { end: "2020-01-01T05:00Z", controls: { timeout: -1 }, sla };
  const job = await submit(
    { ...definition, body: waitingFor(dataset("logs"), dataIn("logs")) },
    { "coord-config-default.xml": configuration({ "oozie.sla.disable.alerts": "1,2020-01-01T01:00Z" }) },
    { ...stillEngine(), outbox },
  );
  const missed = () => sent.flatMap((notice) => JSON.stringify(notice).match(/(?<=END_MISS.*-C@)\d/)?.[0] ?? []);

  await addSlaRule(job.engine, job.id, { alerts: false, selection: { actions: "3-5" } });
  await addSlaRule(job.engine, job.id, { alerts: true, selection: { actions: "2,4" } });
  await addSlaRule(job.engine, job.id, { terms: { "should-end": "${2 * HOURS}" }, selection: { actions: "4-5" } });
  await job.tick(hour(4.5));
  expect(missed()).toEqual(["2"]);

  await addSlaRule(job.engine, job.id, { alerts: true });
  await job.tick(hour(5.5));
  expect(missed()).toEqual(["2", "1", "3", "4"]);
});

test("a workflow and its actions have SLAs of their own", async () => {
  const engine = new EmbeddedEngine({ home: folderWith() });
  onTestFinished(() => engine.close());
  const due = (time) => slaXml({ "nominal-time": time, "should-end": "${DAYS}" });
  const xml = `<workflow-app xmlns="uri:oozie:workflow:0.5" name="timed"><start to="a"/>
    <action name="a"><fs/><ok to="end"/><error to="end"/>${due("${then}")}</action>
    <end name="end"/>${due("${timestamp()}")}
  </workflow-app>`;
  const run = (then) => runToEnd(engine, { "workflow.xml": xml }, { properties: { then } });

  const { id } = await run("2020-01-01T00:00Z");
  expect(await slaSummaries(engine, id)).toMatchObject([
    { id, type: "WORKFLOW_JOB", slaStatus: "MET" },
    { id: `${id}@a`, type: "WORKFLOW_ACTION", slaStatus: "MISS" },
  ]);
  await expect(run("soon")).rejects.toThrow(/workflow\.xml:2:\d+: "soon" is not a time.*E0302/);
});
