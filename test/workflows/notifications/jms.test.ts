import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { loadCoordinator } from "../../../lib/coordinators/load.ts";
import { submitCoordinator } from "../../../lib/coordinators/submit.ts";
import { tick } from "../../../lib/coordinators/tick.ts";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { serverSettingsIn } from "../../../lib/workflows/application/server-settings.ts";
import { deliver } from "../../../lib/workflows/notifications/deliver.ts";
import { LocalOutbox } from "../../../lib/workflows/notifications/local-outbox.ts";
import { audienceOf, topicOf } from "../../../lib/workflows/notifications/settings.ts";
import {
  coordinatorXml,
  dataIn,
  dataset,
  hour,
  NO_OP,
  slaXml,
  stillEngine,
  waitingFor,
} from "../../support/coordinators.ts";
import { folderWith } from "../../support/folders.ts";
import { classpathOf } from "../../support/maven.ts";
import { needs } from "../../support/needs.ts";
import { runToEnd } from "../../support/workflows.ts";

const TOPICS = "oozie.service.JMSTopicService.topic.name";

describe("with ActiveMQ, and a consumer that uses Oozie's client", needs("java", "mvn"), () => {
  const heard = [];
  const heardOn = (topic) => heard.filter((line) => line.startsWith(`${topic} `));
  let broker;
  let url;

  beforeAll(async () => {
    const folder = fileURLToPath(new URL("activemq", import.meta.url));
    const consumers = [
      ["tester", "appType = 'WORKFLOW_JOB' AND eventStatus = 'FAILURE' AND user = 'tester'"],
      ["oozie.schedules", "appType = 'COORDINATOR_ACTION' AND msgType IN ('JOB', 'SLA')"],
    ];
    const options = ["-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", classpathOf(folder)];
    broker = spawn("java", [...options, `${folder}/Broker.java`, ...consumers.flat()], { cwd: folderWith() });
    const died = text(broker.stderr).then((complaint) => Promise.reject(new Error(complaint)));
    const lines = createInterface(broker.stdout).on("line", (line) => heard.push(line));
    url = `stomp://127.0.0.1:${await Promise.race([once(lines, "line"), died])}`;
    Object.assign(process.env, {
      WINDROW_JMS_HOST: "127.0.0.1",
      WINDROW_JMS_USERNAME: "ann",
      WINDROW_JMS_PASSWORD: "open sesame",
    });
  });
  afterAll(() => void broker?.stdin.end());

  test("a selector picks out the failure from its user's topic", async () => {
    const engine = new EmbeddedEngine();
    const failing = `<workflow-app xmlns="uri:oozie:workflow:1.0" name="a:b\\c é"><start to="stop"/>
      <kill name="stop"><message>"no" ✗</message></kill><end name="end"/></workflow-app>`;
    const properties = { "windrow.jms.url": url };
    await runToEnd(engine, { "workflow.xml": NO_OP }, { properties });
    const { id } = await runToEnd(engine, { "workflow.xml": failing }, { properties });
    await engine.close();
    await vi.waitFor(() => expect(heardOn("tester")).not.toEqual([]), 60_000);
    expect(heardOn("tester")).toEqual([`tester [${id}, a:b\\c é, FAILURE, KILLED, "no" ✗]`]);
  });

  test("a coordinator's action says what it waits for, and that it has missed its SLA", async () => {
    const engine = { ...stillEngine(), outbox: new LocalOutbox() };
    const sla = slaXml({ "nominal-time": "${coord:nominalTime()}", "should-end": "30" });
    const xml = coordinatorXml({ end: "2020-01-01T01:00Z", body: waitingFor(dataset("logs"), dataIn("logs")), sla });
    const folder = folderWith({ "coordinator.xml": xml, "workflow.xml": NO_OP });
    const site = serverSettingsIn({
      "windrow.jms.url": url,
      [TOPICS]: "COORDINATOR=schedules",
      "oozie.service.JMSTopicService.topic.prefix": "oozie.",
    });
    const loaded = await loadCoordinator(engine, folder, { root: { folder, user: "u" }, runOptions: { site } });
    const id = await submitCoordinator(engine, loaded);
    for (const time of [hour(0), hour(1), hour(1.5)]) await tick(engine, id, time);
    await engine.outbox.close();
    await vi.waitFor(() => expect(heardOn("oozie.schedules").length).toBeGreaterThan(1), 60_000);
    expect(heardOn("oozie.schedules")).toEqual([
      `oozie.schedules [${id}@1, WAITING, 2020-01-01T00:00:00Z, ${folder}/logs/00/_SUCCESS]`,
      `oozie.schedules [${id}@1, COORDINATOR_ACTION, END_MISS, MISS, 2020-01-01T00:30:00Z]`,
    ]);
  });

  test("the password goes only to the host that it is for", async () => {
    const notice = { by: "stomp", url: url.replace("127.0.0.1", "localhost"), topic: "t", headers: {}, body: "{}" };
    await expect(deliver(notice)).rejects.toThrow(/did not reach stomp:\/\/localhost:\d+: .*password is invalid/);
  });
});

test("topics follow Oozie's patterns", () => {
  const audience = audienceOf({ [TOPICS]: "default=${jobId}, WORKFLOW=${username}" });
  expect(["1-W", "1-W@node", "2-C@7"].map((id) => topicOf(audience, id, "ann"))).toEqual(["ann", "ann", "2-C"]);
});

test.each([
  [{ "windrow.jms.url": "tcp://127.0.0.1:61616" }, /Write stomp:/],
  [{ "windrow.jms.url": "stomp://ann:secret@127.0.0.1:61613" }, /no password in it/],
  [{ [TOPICS]: "JOB=x" }, /holds "JOB=x"/],
  [{ "oozie.jms.producer.connection.properties": "a#b" }, /Set windrow.jms.url/],
])("%j is refused", (settings, message) => expect(() => serverSettingsIn(settings)).toThrow(message));
