import { expect, onTestFinished, test } from "vitest";
import { parseWorkflow } from "../../lib/oozie/parse.ts";
import { childTexts } from "../../lib/oozie/xml/element.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { startServer } from "../support/server.ts";

async function proxy(options, type, properties) {
  const server = await startServer(options);
  onTestFinished(server.stop);
  const body = { "user.name": "ann", ...properties };
  return { server, ...(await server.call("POST", `v2/jobs?jobtype=${type}&action=submit`, { body })) };
}

test("a script that is sent with no application becomes a workflow of one action", async () => {
  const { server, body } = await proxy({ root: folderWith() }, "pig", {
    "oozie.pig.script": "A = load '$in';",
    "oozie.pig.script.params.0": "in=/a &amp; b",
    "oozie.pig.options.0": "-Dmapred.job.name=mine",
    "oozie.pig.options.1": "-no_multiquery",
    "oozie.files": "/one,/two",
  });
  const xml = await server.get(`job/${body.id}?show=definition`);
  const { body: pig } = parseWorkflow(xml, "workflow.xml").nodes.get("pig1");

  expect(["param", "argument", "file"].map((name) => childTexts(pig, name))).toEqual([
    ["in=/a & b"],
    ["-no_multiquery"],
    ["/one", "/two"],
  ]);
  expect(xml).toMatch(/<name>mapred.job.name<\/name>\s*<value>mine</);
  expect(Object.values(filesIn(`${server.service.engine.home}/apps`))).toContain("A = load '$in';");
});

test("a Hive script does too", async () => {
  const properties = { "oozie.hive.script": "select ${n};", "oozie.hive.script.params.0": "n=1" };
  const { server, body } = await proxy({ root: folderWith() }, "hive", properties);
  expect(await server.get(`job/${body.id}?show=definition`)).toMatch(/<hive .*<script>script.hive<.*<param>n=1</s);
});

test.each([
  ["sqoop", true, "jobtype=sqoop is not supported"],
  ["pig", true, "oozie.pig.script must hold the script"],
  ["mapreduce", false, "needs a server that has a --root"],
])("%s is refused, with what to do", async (type, hasRoot, message) => {
  const { status, body } = await proxy({ root: hasRoot ? folderWith() : undefined }, type, {});
  expect([status, body.errorMessage]).toEqual([400, expect.stringContaining(message)]);
});
