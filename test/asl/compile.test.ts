/** @module-tag slow */
import { readdirSync, readFileSync } from "node:fs";
import validate from "asl-validator";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { compile } from "../../lib/asl/compile.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { Refusal } from "../../lib/errors.ts";
import { parseWorkflow } from "../../lib/oozie/parse.ts";
import { project, shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";
import { action, mapReduce, runToEnd, workflowXml } from "../support/workflows.ts";
import { expectTraceOf, graphs, PROPERTIES, xmlOf } from "./graphs.ts";

const engine = new EmbeddedEngine();
afterAll(() => engine.close());

const compileXml = (xml) => compile(parseWorkflow(xml, "workflow.xml"), "step");

function stateNames({ States }) {
  const inner = Object.values(States).flatMap((state) => state.Branches ?? state.ItemProcessor ?? []);
  return [...Object.keys(States), ...inner.flatMap(stateNames)];
}

/** Most of the validator's time goes on its own schemas, so it gets many machines at once, as branches of one. */
function faultsIn(machines) {
  function apart(machine, index) {
    const names = stateNames(machine);
    const rename = (name) => `${index}.${names.indexOf(name)}`;
    return JSON.parse(JSON.stringify(machine), (field, value) => {
      if (field === "States") return Object.fromEntries(Object.entries(value).map(([name, to]) => [rename(name), to]));
      return ["StartAt", "Next", "Default"].includes(field) ? rename(value) : value;
    });
  }
  const all = { Type: "Parallel", Branches: machines.map(apart), End: true };
  return validate({ StartAt: "all", States: { all } }, { checkPaths: true, checkArn: true }).errors;
}

function expectValid(...machines) {
  for (let first = 0; first < machines.length; first += 20)
    expect(faultsIn(machines.slice(first, first + 20))).toEqual([]);
  for (const names of machines.map(stateNames)) {
    expect(new Set(names).size).toBe(names.length);
    expect(names.filter((name) => name.length > 80)).toEqual([]);
  }
}

const fork = (...paths) => `<fork name="split">${paths.map((to) => `<path start="${to}"/>`).join("")}</fork>`;

test("on random graphs, the embedded engine does what the specification says", async () => {
  const property = fc.asyncProperty(graphs, async (graph) => {
    expectTraceOf(graph, await runToEnd(engine, { "workflow.xml": xmlOf(graph) }, { properties: PROPERTIES }));
  });
  await fc.assert(property, { seed: 7, numRuns: 100 });
});

test("random graphs give valid definitions, nested forks and paths that leave them included", () => {
  const forksIn = ({ nodes }) => Object.values(nodes).filter(({ kind }) => kind === "fork");
  const isNested = (graph) => forksIn(graph).some(({ paths }) => paths.some((name) => name.startsWith("fork")));
  const isKnotty = (graph) => isNested(graph) && xmlOf(graph).includes(`<error to="report"`);
  const bySize = fc.sample(graphs, { seed: 3, numRuns: 100 }).sort((a, b) => xmlOf(a).length - xmlOf(b).length);
  const knotty = bySize.filter(isKnotty).slice(0, 3);

  expect(knotty).toHaveLength(3);
  expectValid(...[...bySize.slice(0, 50), ...knotty].map(xmlOf).map(compileXml));
});

test("the validator finds a fault in one machine among others", () => {
  const sound = compileXml(workflowXml([action("a", "<fs/>")]));
  const astray = { ...sound, States: { ...sound.States, a: { ...sound.States.a, Next: "nowhere" } } };
  expect(faultsIn([sound, astray])).not.toEqual([]);
});

test("the word count gives a valid definition, whose states are named after its nodes", () => {
  const machine = compileXml(readFileSync(`${project}/examples/word-count/workflow.xml`));

  expectValid(machine);
  expect(machine.StartAt).toBe("count");
  expect(Object.keys(machine.States)).toEqual(expect.arrayContaining(["count", "fail", "end"]));
});

test("every workflow of the corpus that is valid gives a valid definition", needs(SHARED), () => {
  const files = readdirSync(shared("corpus"), { recursive: true }).filter((path) => path.endsWith(".xml"));
  const texts = files.map((path) => readFileSync(shared(`corpus/${path}`), "utf8"));
  const machines = texts
    .filter((xml) => /<([a-z0-9]+:)?workflow-app/.test(xml))
    .flatMap((xml) => {
      try {
        return compileXml(xml);
      } catch (error) {
        if (error instanceof Refusal) return [];
        throw error;
      }
    });

  expect(machines.length).toBeGreaterThan(60);
  expectValid(...machines);
});

test("long names that begin alike, and names that objects have already, get states of their own", () => {
  const [a, b] = ["a", "b"].map((last) => "n".repeat(100) + last);
  const nodes = [action(a, mapReduce(), { ok: b }), action(b, mapReduce(), { ok: "constructor" })];

  expectValid(compileXml(workflowXml([...nodes, action("constructor", mapReduce())])));
});

test("a hundred jobs fit in a Step Functions definition", () => {
  const nodes = Array.from({ length: 100 }, (_, n) =>
    action(`job${n}`, mapReduce(), { ok: n < 99 ? `job${n + 1}` : "end" }),
  );

  expect(JSON.stringify(compileXml(workflowXml(nodes))).length).toBeLessThan(1_000_000);
});

test("with Oozie's check of forks switched off, a path that comes to the end ends the run as a success", async () => {
  const waits = action("waits", `<fs><move source="/missing" target="/x"/></fs>`, {
    ok: "both",
    attributes: `retry-max="1" retry-interval="60"`,
  });
  const quick = action("quick", `<fs><mkdir path="/x"/></fs>`);
  const workflow = workflowXml([fork("waits", "quick"), waits, quick, `<join name="both" to="fail"/>`]);

  await expect(runToEnd(engine, { "workflow.xml": workflow })).rejects.toThrow("E0737");
  const run = await runToEnd(engine, { "workflow.xml": workflow }, { properties: PROPERTIES });
  expect(run).toMatchObject({ status: "SUCCEEDED", nodes: { quick: { status: "OK" }, waits: { status: "KILLED" } } });
});

test("a fork whose paths come to different joins is refused, whatever the switch says", () => {
  const paths = ["a", "b"].flatMap((name) => [
    action(name, "<fs/>", { ok: `join-${name}` }),
    `<join name="join-${name}" to="end"/>`,
  ]);

  expect(() => compileXml(workflowXml([fork("a", "b"), ...paths]))).toThrow(
    /workflow.xml:\d+:\d+: .*more than one join/,
  );
});
