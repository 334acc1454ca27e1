// What the generated applications do not reach. Expected values follow Oozie 5.2.1, or docs/differences.md.
import { readdirSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { markupOf } from "../../../lib/oozie/builder/body-markup.ts";
import { printXml } from "../../../lib/oozie/xml/print.ts";
import { windrow } from "../../support/command.ts";
import { dataset, submit, waitingFor } from "../../support/coordinators.ts";
import { folderWith } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";
import { action, configuration, mapReduce, runToEnd, WORD_COUNT, workflowXml } from "../../support/workflows.ts";

const engine = new EmbeddedEngine();
afterAll(() => engine.close());

const making = (path, before = "") => `<fs>${before}<mkdir path="${path}"/></fs>`;

test("a path with an empty variable deletes nothing", async () => {
  const files = { "workflow.xml": workflowXml([action("a", '<fs><delete path="/data/${day}"/></fs>')]) };
  await expect(runToEnd(engine, files, { properties: { day: "" } })).rejects.toThrow('"day" is not defined');
});

test.each(["wf:errorMessage()", "wf:errorMesage('a')", "wf:id(", "coord:nominalTime()"])(
  "the faulty expression %s is a warning until it is reached",
  async (faulty) => {
    const nodes = (body) => [action("a", body, { error: "b" }), action("b", making(`/\${${faulty}}`))];
    const files = (body) => ({ "workflow.xml": workflowXml(nodes(body)) });
    expect((await runToEnd(engine, files(making("/x")))).status).toBe("SUCCEEDED");
    const reached = await runToEnd(engine, files('<fs><move source="/absent" target="/x"/></fs>'));
    expect([reached.status, reached.nodes.b.errorCode]).toEqual(["FAILED", "EL_ERROR"]);
    const { status, stdout, stderr } = await windrow(["validate", folderWith(files(making("/x")))]);
    expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(/workflow.xml:4:\d+: warning/)]);
  },
);

test("a job has its ids and the file system's counters", async () => {
  const counter = (group) => `\${hadoop:counters('a')['${group}']['HDFS_BYTES_WRITTEN']}`;
  const groups = ["FileSystemCounters", "org.apache.hadoop.mapreduce.FileSystemCounter"].map(counter).join("-");
  const path = `/seen-${groups}-\${empty wf:actionData('a')['hadoopJobs']}`;
  const xml = workflowXml([action("a", mapReduce(), { ok: "b" }), action("b", making(path))]);
  const { nodes } = await runToEnd(engine, { "workflow.xml": xml, "job.ts": WORD_COUNT }, { data: { in: "abc" } });
  expect(nodes.b.resolved).toContain(`"/seen-${"abc\t1\n".length}-${"abc\t1\n".length}-false"`);
});

test.each([" ", "\t", "", " x "])("a workflow that is written in TypeScript keeps the value %j", async (value) => {
  const settings = printXml(markupOf("configuration", { kept: value }));
  const { nodes } = await runToEnd(engine, { "workflow.xml": workflowXml([action("a", making("/x", settings))]) });
  expect(nodes.a.resolved).toContain(`<value>${value}</value>`);
});

test("a property is read as XML text if it can be, but the key of an upload never is", async () => {
  const properties = { escaped: "a&amp;b&#65;", bare: "a&b&lt;", uploadKey: "c&amp;d" };
  const files = { "workflow.xml": workflowXml([action("a", making("/out/${escaped} ${bare} ${uploadKey}"))]) };
  const { root } = await runToEnd(engine, files, { properties });
  expect(readdirSync(`${root}/out`)).toEqual(["a&bA a&b&lt; c&amp;d"]);
});

test("a job property may hold an instance, and a template an expression", async () => {
  const template = '/a/${"$"}{DAY + 0}/${"$"}{HOUR lt 1 ? "first" : HOUR}';
  const range = "<start-instance>${from}</start-instance><end-instance>${to}</end-instance>";
  const events = `<data-in name="a" dataset="a">${range}</data-in>`;
  const definition = { body: waitingFor(dataset("a", { template }), events), conf: { in: "${coord:dataIn('a')}" } };
  const job = await submit(
    { ...definition, start: "2020-01-01T01:00Z" },
    {
      "coord-config-default.xml": configuration({ from: "${coord:current(-1)}", to: "${coord:current(0)}" }),
      "a/1/first/_SUCCESS": "",
      "a/1/01/_SUCCESS": "",
    },
  );
  await job.tick();
  expect((await job.propertiesOf(1)).in).toBe("/a/1/01,/a/1/first");
});

test("the application's path is as it was given, and the command line has Oozie's columns", async () => {
  const xml = workflowXml([action("a", making("hdfs://nn${wf:appPath()}/made"), { attributes: 'retry-max="2"' })]);
  const server = await startServer({ root: folderWith({ "app/workflow.xml": xml }) });
  try {
    const id = await server.submit({ "user.name": "ann", "oozie.wf.application.path": "/app" });
    await server.reaches(id, "SUCCEEDED");
    expect(await server.get(`job/${id}@a`)).toMatchObject({
      conf: expect.stringContaining('"hdfs://nn/app/made"'),
      userRetryMax: 2,
      userRetryInterval: 10,
    });
    const { stdout } = await windrow(["job", "-oozie", server.url, "-info", id, "-verbose", "-debug"]);
    const cells = stdout
      .split("\n")
      .find((line) => line.includes("@a"))
      .split("\t");
    expect([cells[5], cells[6], cells[9], cells[11]]).toEqual(["OK", "a", "fs", "OK"]);
  } finally {
    await server.stop();
  }
});

test("version and info -timezones answer as Oozie's client does", async () => {
  expect((await windrow(["version"])).stdout).toBe("Oozie client build version: 5.2.1\n");
  expect((await windrow(["info", "-timezones"])).stdout).toMatch(/^ {6}P[SD]T \(America\/Los_Angeles\)$/m);
});
