import { afterAll, expect, test } from "vitest";
import { KINDS } from "../../lib/actions/kinds.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { action, configuration, customBody, runToEnd, WORD_COUNT, workflowXml } from "../support/workflows.ts";

const engine = new EmbeddedEngine({ workers: 1 });
afterAll(() => engine.close());

/** Registers a type that does what map-reduce does, under another name. */
function runAs(type, traits) {
  KINDS.set(type, { load: KINDS.get("map-reduce").load, ...traits });
  const settings = configuration({ "windrow.job": "job.ts", "mapred.input.dir": "/in", "mapred.output.dir": "/out" });
  const files = { "workflow.xml": workflowXml([action("count", customBody(type, settings))]), "job.ts": WORD_COUNT };
  return runToEnd(engine, files, { data: { in: "b a b" } });
}

test("one line in the registry lets any type of action run tasks", async () => {
  const { status, message, read } = await runAs("tally", { runsTasks: true });
  expect(status, message).toBe("SUCCEEDED");
  expect(await read("out/part-r-00000")).toBe("a\t1\nb\t2\n");
});

test("a type that asks for tasks without saying so fails, and is not advanced past them", async () => {
  const { status, message, read } = await runAs("undeclared", {});
  expect({ status, message }).toEqual({ status: "KILLED", message: expect.stringContaining("does not declare") });
  expect(await read("out/_SUCCESS")).toBeUndefined();
});
