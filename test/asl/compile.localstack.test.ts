import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { openEngine } from "../../lib/engines/open.ts";
import { stack } from "../support/stack.ts";
import { action, actionFile, customBody, runToEnd, workflowXml } from "../support/workflows.ts";
import { expectTraceOf, graphs, PROPERTIES, readingOf, xmlOf } from "./graphs.ts";

const engine = await openEngine({ stack: stack.name });
afterAll(() => engine.close());

const has = (graph, isWanted) => Object.entries(readingOf(graph).steps).some(([name, step]) => isWanted(name, step));
const succeeds = (graph) => readingOf(graph).endings[0].name === "end";
const forksOf = ({ nodes }) => Object.values(nodes).filter(({ kind }) => kind === "fork");
const isJoined = (_, { ways }) => ways[0].length > 1;

/** The smallest of each sort among the graphs that the embedded engine is tested on. */
const SORTS = {
  "nested forks that join": (graph) =>
    succeeds(graph) &&
    graph.start.startsWith("fork") &&
    graph.nodes[graph.start].paths.some((to) => to.startsWith("fork")),
  "a decision, a join, and an error that carries on": (graph) =>
    succeeds(graph) &&
    has(graph, isJoined) &&
    has(graph, (name) => name.startsWith("decision")) &&
    has(graph, (_, { status }) => status === "ERROR"),
  "an error path that leaves a fork for a kill": (graph) =>
    forksOf(graph).some(({ paths }) => paths.some((to) => readingOf(graph).steps[to]?.transition === "report")),
};

const sample = fc.sample(graphs, { seed: 7, numRuns: 100 }).sort((a, b) => xmlOf(a).length - xmlOf(b).length);

test.each(Object.keys(SORTS))(
  "on Step Functions, a random graph with %s does what the specification says",
  async (sort) => {
    const graph = sample.find(SORTS[sort]);

    expectTraceOf(graph, await runToEnd(engine, { "workflow.xml": xmlOf(graph) }, { properties: PROPERTIES }));
  },
);

test("on Step Functions, a custom action is retried, and a sub-workflow's failure fails its action", async () => {
  const retried = { ok: "call", attributes: `retry-max="1" retry-interval="0"` };
  const call = action("call", "<sub-workflow><app-path>inner</app-path></sub-workflow>");
  const files = {
    "workflow.xml": workflowXml([action("probe", customBody("probe"), retried), call]),
    "actions/probe.ts": actionFile(`if (call.attempt === 0) throw new Error("once"); return { at: call.path("/") };`),
    "inner/workflow.xml": workflowXml([action("doom", customBody("doom"))]),
    "inner/actions/doom.ts": actionFile(`throw call.error("failed", "DOOM", "on purpose");`),
  };

  const run = await runToEnd(engine, files);

  expect(run.nodes.probe).toMatchObject({ status: "OK", attempt: 1, data: { at: run.root } });
  expect(run).toMatchObject({ status: "KILLED", message: `call: Action "doom" failed: on purpose` });
});
