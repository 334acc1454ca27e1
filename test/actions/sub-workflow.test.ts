import { afterAll, expect, test } from "vitest";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { readRun } from "../../lib/workflows/runs/control.ts";
import { action, configuration, mapReduce, runToEnd, WORD_COUNT, workflowXml } from "../support/workflows.ts";

const engine = new EmbeddedEngine({ workers: 1 });
afterAll(() => engine.close());

const calling = (path, more = "") =>
  workflowXml([action("call", `<sub-workflow><app-path>${path}</app-path>${more}</sub-workflow>`)]);
const saying = (message) => workflowXml([`<kill name="say"><message>${message}</message></kill>`]);

test("a sub-workflow is a run of its own, in its parent's root, with its own files", async () => {
  const data = {
    "in/a": "b a b\n",
    "apps/inner/workflow.xml": workflowXml([action("count", mapReduce())]),
    "apps/inner/job.ts": WORD_COUNT,
  };
  const run = await runToEnd(engine, { "workflow.xml": calling("hdfs://any/apps/inner") }, { data });

  expect(await run.read("out/part-r-00000")).toBe("a\t1\nb\t2\n");
  expect(await readRun(engine, run.nodes.call.externalId)).toMatchObject({ status: "SUCCEEDED", parent: run.id });
});

test.each([
  ["", "call: [] own"],
  ["<propagate-configuration/>", "call: [parent] own"],
])("with [%s], a child that is killed tells its parent %j", async (propagate, message) => {
  const files = {
    "workflow.xml": calling("${wf:appPath()}/inner.xml", propagate + configuration({ b: "own" })),
    "inner.xml": saying("[${wf:conf('a')}] ${b}"),
  };
  const run = await runToEnd(engine, files, { properties: { a: "parent", b: "parent" } });

  expect(run).toMatchObject({ status: "KILLED", message, nodes: { call: { status: "ERROR" } } });
});

test.each([
  [{}, /no workflow at .*inner/],
  [{ "inner/workflow.xml": "<workflow-app" }, /inner\/workflow.xml:1:/],
])("a child that cannot run takes the error path", async (files, message) => {
  const run = await runToEnd(engine, { "workflow.xml": calling("inner"), ...files });

  expect(run).toMatchObject({ status: "KILLED", message: expect.stringMatching(message) });
});

test("a path in the parent's application means the same in the child", async () => {
  const files = {
    "workflow.xml": calling("inner", configuration({ file: "${wf:appPath()}/note" })),
    "inner/workflow.xml": saying("${fs:fileSize(file)} ${fs:fileSize(concat(wf:appPath(), '/note'))}"),
    note: "four",
    "inner/note": "x",
  };

  expect((await runToEnd(engine, files)).message).toBe("call: 4 1");
});

test("a workflow that calls itself is stopped at a depth of 50", async () => {
  const run = await runToEnd(engine, { "workflow.xml": calling("${wf:appPath()}") });

  expect(run.message).toBe(`${"call: ".repeat(51)}Sub-workflows are nested more than 50 deep.`);
});

test("Oozie's own properties go down unasked, and a child can ask for its parent's libraries", async () => {
  const files = {
    "workflow.xml": calling("inner/workflow.xml"),
    "inner/workflow.xml": saying("${wf:conf('oozie.libpath')} ${wf:group()} [${wf:conf('oozie.wf.external.id')}]"),
  };
  const properties = { "oozie.libpath": "/jars", "group.name": "etl", "oozie.wf.external.id": "mine" };
  expect((await runToEnd(engine, files, { properties })).message).toBe("call: /jars etl []");

  const shell = `<shell xmlns="uri:oozie:shell-action:1.0"><exec>cat</exec><argument>shared.txt</argument></shell>`;
  const reading = { ...files, "lib/shared.txt": "", "inner/workflow.xml": workflowXml([action("read", shell)]) };
  for (const [inherits, status] of [
    ["true", "SUCCEEDED"],
    ["false", "KILLED"],
  ]) {
    const properties = { "oozie.wf.subworkflow.classpath.inheritance": inherits };
    expect((await runToEnd(engine, reading, { properties })).status).toBe(status);
  }
});
