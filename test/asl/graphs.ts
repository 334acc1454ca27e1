// Random workflow graphs, and what Oozie's specification says that each must do.
import fc from "fast-check";
import { expect } from "vitest";
import { action } from "../support/workflows.ts";

const { block } = fc.letrec((tie) => ({
  block: fc.oneof({ maxDepth: 3, depthSize: "large" }, tie("action"), tie("action"), tie("decision"), tie("fork")),
  blocks: fc.array(tie("block"), { minLength: 1, maxLength: 2 }),
  action: fc.record({
    kind: fc.constant("action"),
    fails: fc.integer({ min: 0, max: 4 }).map((draw) => draw === 4),
    onError: fc.constantFrom("carry on", "mend", "skip the rest", "report", "kill"),
  }),
  decision: fc.record({
    kind: fc.constant("decision"),
    cases: fc.array(fc.tuple(fc.constantFrom("true", "false", "an error came before"), tie("blocks")), {
      minLength: 1,
      maxLength: 2,
    }),
  }),
  fork: fc.record({ kind: fc.constant("fork"), paths: fc.array(tie("blocks"), { minLength: 2, maxLength: 3 }) }),
}));

/** `{ start, nodes }`, with the nodes by name. Every action that reports an error shares the one "report". */
export const graphs = fc.array(block, { minLength: 1, maxLength: 3 }).map((blocks) => {
  const nodes = {
    end: { kind: "end" },
    killed: { kind: "kill" },
    reported: { kind: "kill" },
    report: { kind: "action", fails: false, ok: "reported", error: "killed" },
  };
  let count = 0;
  const add = (node) => {
    const name = `${node.kind}${count++}`;
    nodes[name] = node;
    return name;
  };

  /** `last` is where this path ends: the join of its fork, or the end. */
  const chain = (blocks, next, last) => blocks.reduceRight((after, each) => place(each, after, last), next);

  function place(block, next, last) {
    if (block.kind === "fork") {
      const join = add({ kind: "join", to: next, count: block.paths.length });
      return add({ kind: "fork", paths: block.paths.map((path) => chain(path, join, join)) });
    }
    if (block.kind === "decision") {
      const cases = block.cases.map(([test, blocks]) => {
        // Inside a fork, what came before depends on which path is faster.
        const isSettled = last === "end" || test !== "an error came before";
        return { test: isSettled ? test : "false", to: chain(blocks, next, last) };
      });
      return add({ kind: "decision", cases, otherwise: next });
    }
    const error = {
      "carry on": () => next,
      mend: () => add({ kind: "action", fails: false, ok: next, error: "killed" }),
      "skip the rest": () => last,
      report: () => "report",
      kill: () => "killed",
    }[block.onError]();
    return add({ kind: "action", fails: block.fails, ok: next, error });
  }

  return { start: chain(blocks, "end", "end"), nodes };
});

const PREDICATES = { true: "${1 lt 2}", false: "${2 lt 1}", "an error came before": "${not empty wf:lastErrorNode()}" };

const ELEMENTS = {
  action: (name, { fails, ok, error }) => {
    const command = fails ? `<move source="/missing" target="/anywhere"/>` : `<mkdir path="/ran/${name}"/>`;
    return action(name, `<fs>${command}</fs>`, { ok, error });
  },
  decision: (name, { cases, otherwise }) => {
    const written = cases.map(({ test, to }) => `<case to="${to}">${PREDICATES[test]}</case>`).join("");
    return `<decision name="${name}"><switch>${written}<default to="${otherwise}"/></switch></decision>`;
  },
  fork: (name, { paths }) => `<fork name="${name}">${paths.map((to) => `<path start="${to}"/>`).join("")}</fork>`,
  join: (name, { to }) => `<join name="${name}" to="${to}"/>`,
  kill: (name) => `<kill name="${name}"><message>${name}</message></kill>`,
  end: () => "",
};

export function xmlOf({ start, nodes }) {
  const elements = Object.entries(nodes).map(([name, node]) => ELEMENTS[node.kind](name, node));
  return `<workflow-app xmlns="uri:oozie:workflow:1.0" name="random">
    <start to="${start}"/>${elements.join("\n")}<end name="end"/>
  </workflow-app>`;
}

/** Oozie's own check refuses some sound graphs, by the order in which it happens to walk them. */
export const PROPERTIES = { "oozie.wf.validate.ForkJoin": "false" };

/**
 * Follows every path of execution as far as it goes, as if no kill stopped the others. `steps` has each action and
 * decision that is come to: where it goes, and for each way of coming to it, what must have ended first.
 */
export function readingOf({ start, nodes }) {
  const steps = {};
  const endings = [];
  const arrivals = {};
  let hasErred = false;

  function visit(name, after) {
    const node = nodes[name];
    if (node.kind === "kill" || node.kind === "end") endings.push({ name, after });
    else if (node.kind === "fork") for (const path of node.paths) visit(path, after);
    else if (node.kind === "join") {
      arrivals[name] = [...(arrivals[name] ?? []), after];
      if (arrivals[name].length === node.count) visit(node.to, arrivals[name].flat());
    } else {
      const holds = ({ test }) => test === "true" || (test === "an error came before" && hasErred);
      const transition = node.cases
        ? (node.cases.find(holds)?.to ?? node.otherwise)
        : node.fails
          ? node.error
          : node.ok;
      hasErred ||= node.fails;
      steps[name] ??= { status: node.fails ? "ERROR" : "OK", transition, ways: [] };
      steps[name].ways.push(after);
      visit(transition, [name]);
    }
  }
  visit(start, []);
  return { steps, endings };
}

/** A run that succeeds has exactly one trace. A kill may catch the other paths anywhere, but never out of order. */
export function expectTraceOf(graph, run) {
  const { steps, endings } = readingOf(graph);
  const haveEnded = (names, time) =>
    names.every((name) => run.nodes[name]?.transition && run.nodes[name].ended <= time);

  expect(run.status, run.message).toBe(endings[0].name === "end" ? "SUCCEEDED" : "KILLED");
  expect(endings.some(({ name, after }) => name === run.node && haveEnded(after, run.ended))).toBe(true);
  if (run.status === "SUCCEEDED") expect(Object.keys(run.nodes).sort()).toEqual(Object.keys(steps).sort());

  for (const { name, status, transition, started } of Object.values(run.nodes)) {
    expect(steps, `${name} must not run`).toHaveProperty(name);
    expect(
      steps[name].ways.some((way) => haveEnded(way, started)),
      `${name} began too soon`,
    ).toBe(true);
    if (run.status === "KILLED" && status === "KILLED") continue;
    expect({ name, status, transition }).toEqual({
      name,
      status: steps[name].status,
      transition: steps[name].transition,
    });
  }
}
