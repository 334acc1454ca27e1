import { afterAll, expect, test, vi } from "vitest";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { killRun } from "../../lib/workflows/runs/close.ts";
import { readRun, resumeRun } from "../../lib/workflows/runs/control.ts";
import { startRun } from "../../lib/workflows/runs/submit.ts";
import { action, actionFile, customBody, runToEnd, submit, workflowXml } from "../support/workflows.ts";

const engine = new EmbeddedEngine();
afterAll(() => engine.close());

const properties = { "oozie.wf.action.retry.interval": "0", "oozie.wf.action.max.retries": "2" };
const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });

const application = (code, attributes = "") => ({
  "workflow.xml": workflowXml([action("it", customBody("probe"), { attributes })]),
  "actions/probe.ts": actionFile(code),
});
const failing = (kind, times) => `if (call.attempt < ${times}) throw call.error("${kind}", "MINE", "on purpose");`;

test("an action reads its element, logs what it prints, and hands its data to the next node", async () => {
  const spark = `<spark xmlns="uri:oozie:spark-action:1.0">
    <prepare><mkdir path="made"/></prepare>
    <master>local</master><name>n</name><jar>a.jar</jar><arg>\${1 + 1}</arg><arg> b </arg>
  </spark>`;
  const report = `<kill name="report"><message>\${wf:actionData("it")["args"]} \${wf:actionData("it")["n"]}</message></kill>`;
  const code = `
    console.log("hello");
    (await import("node:fs")).writeFileSync(call.path("made/file"), call.properties.colour);
    return { args: call.texts("arg").join("+"), n: 7 };`;
  const files = {
    "workflow.xml": workflowXml([action("it", spark, { ok: "report" }), report]),
    "actions/spark.ts": actionFile(code),
  };

  const run = await runToEnd(engine, files, { properties: { colour: "green" } });

  expect(run).toMatchObject({ message: "2+b 7", nodes: { it: { type: "spark", status: "OK", log: "hello\n" } } });
  expect(await run.read("user/tester/made/file")).toBe("green");
});

test("a type that nothing supplies is refused, with its place and what to do", async () => {
  const files = { "workflow.xml": workflowXml([action("it", customBody("probe"))]) };
  await expect(submit(engine, files)).rejects.toThrow(/workflow.xml:3:\d+: .*actions\/probe.ts.*E0723/);
});

test.each([
  ["error", 9, "", "KILLED", "ERROR", 0],
  ["error", 9, `retry-max="2" retry-interval="0"`, "KILLED", "ERROR", 2],
  ["error", 2, `retry-max="\${1 + 1}" retry-interval="0"`, "SUCCEEDED", "OK", 2],
  ["failed", 9, `retry-max="1" retry-interval="0"`, "FAILED", "FAILED", 1],
  ["transient", 2, "", "SUCCEEDED", "OK", 2],
  ["transient", 9, "", "FAILED", "FAILED", 2],
  ["non-transient", 9, `retry-max="2" retry-interval="0"`, "FAILED", "FAILED", 0],
])("%s, thrown %i times with [%s], ends the run as %s", async (kind, times, attributes, runStatus, status, attempt) => {
  const run = await runToEnd(engine, application(failing(kind, times), attributes), { properties });

  expect(run).toMatchObject({ status: runStatus, nodes: { it: { status, attempt } } });
  expect(run.nodes.it.errorCode).toBe(status === "OK" ? undefined : "MINE");
  if (status !== "OK") expect(run.message).toContain("on purpose");
});

test("a non-transient error suspends a run that can be resumed, and resuming it tries the action again", async () => {
  const { id, records, finished } = await submit(engine, application(failing("non-transient", 1)), { resumable: true });
  await startRun(engine, id);
  await eventually(async () => expect((await records.node("it"))?.status).toBe("START_MANUAL"));
  expect((await readRun(engine, id)).status).toBe("SUSPENDED");

  await resumeRun(engine, id);

  expect(await finished()).toMatchObject({ status: "SUCCEEDED", nodes: { it: { status: "OK", attempt: 1 } } });
});

test.each([
  [`throw new RangeError("too far");`, /^RangeError: too far\n +at .*probe\.ts:3:\d+\)?$/],
  ["process.exit(3);", /exited with status 3/],
  ["await new Promise(() => {});", /nothing could settle/],
  ["return [{}];", /must return nothing, or an object/],
  [`throw call.error("fatal", "X", "x");`, /"fatal" is not a kind of error/],
  [`call.path("/../etc");`, /climbs out of the root/],
])("%s takes the error path", async (code, message) => {
  const run = await runToEnd(engine, application(code));

  expect(run.nodes.it).toMatchObject({ status: "ERROR", errorMessage: expect.stringMatching(message) });
});

test("an action that never yields is stopped by a kill", async () => {
  const code = `(await import("node:fs")).writeFileSync(call.path("/began"), "yes");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;
  const { id, read, finished } = await submit(engine, application(code));
  await startRun(engine, id);
  await eventually(async () => expect(await read("began")).toBe("yes"));

  await killRun(engine, id);

  expect(await finished()).toMatchObject({ status: "KILLED", nodes: { it: { status: "KILLED" } } });
});

test("a senseless retry setting fails the run before the action starts", async () => {
  const run = await runToEnd(engine, application(`console.log("ran");`, `retry-policy="often"`));

  expect(run).toMatchObject({ status: "FAILED", message: expect.stringContaining(`retry-policy of action "it"`) });
  expect(run.nodes.it.log).not.toContain("ran");
});
