import fc from "fast-check";
import { expect, test } from "vitest";
import { defineWorkflow } from "../../../lib/index.ts";
import { checkSubmission } from "../../../lib/oozie/check.ts";
import { joinOf } from "../../../lib/oozie/forks.ts";

const shell = { exec: "true" };

function workflowOf(dependencies) {
  const actions = Object.entries(dependencies).map(([name, after]) => [name, { shell, after }]);
  return defineWorkflow({ name: "w", actions: Object.fromEntries(actions) }).model;
}

/** For each action that runs when just the predicates in `holds` are true, the actions that it has waited for. */
function waits(workflow, holds = []) {
  const result = {};
  function walk(name, done) {
    const node = workflow.nodes.get(name);
    if (node.kind === "decision") {
      return walk((node.cases.find(({ predicate }) => holds.includes(predicate)) ?? node.default).to, done);
    }
    if (node.kind === "fork") {
      return walk(joinOf(workflow, node).next.to, [...new Set(node.paths.flatMap(({ to }) => walk(to, done)))]);
    }
    if (node.kind !== "action") return done;
    expect(result).not.toHaveProperty(name);
    result[name] = done.toSorted();
    return walk(node.ok.to, [...done, name]);
  }
  walk(workflow.start.to, []);
  return result;
}

test("a workflow is printed in the order of Oozie's schemas", () => {
  const { xml } = defineWorkflow({
    name: "a & b",
    parameters: { day: null },
    global: { configuration: { q: "1" } },
    actions: {
      tidy: {
        retry: { max: 2, interval: 1 },
        onError: "mail",
        fs: {
          commands: [
            { mkdir: "/b" },
            { delete: "/a" },
            { chmod: { path: "/b", permissions: "755", dirFiles: false, recursive: true } },
          ],
        },
      },
      end: {
        after: ["tidy"],
        shell: { captureOutput: true, argument: ["<1>", "2"], exec: "x", prepare: { mkdir: ["/m"], delete: ["/d"] } },
      },
    },
    errorHandlers: { mail: { email: { to: "t", subject: "s", body: "b", contentType: "text/html" } } },
  });
  expect(xml.replace(/\n */g, "")).toBe(
    `<?xml version="1.0" encoding="UTF-8"?><workflow-app xmlns="uri:oozie:workflow:1.0" name="a &amp; b">
      <parameters><property><name>day</name></property></parameters>
      <global><configuration><property><name>q</name><value>1</value></property></configuration></global>
      <start to="tidy"/>
      <action name="tidy" retry-max="2" retry-interval="1">
        <fs><mkdir path="/b"/><delete path="/a"/>
        <chmod path="/b" permissions="755" dir-files="false"><recursive/></chmod></fs>
        <ok to="end"/><error to="mail"/></action>
      <action name="end"><shell xmlns="uri:oozie:shell-action:1.0">
        <prepare><delete path="/d"/><mkdir path="/m"/></prepare>
        <exec>x</exec><argument>&lt;1&gt;</argument><argument>2</argument><capture-output/></shell>
        <ok to="end-2"/><error to="kill"/></action>
      <action name="mail"><email xmlns="uri:oozie:email-action:0.2">
        <to>t</to><subject>s</subject><body>b</body><content_type>text/html</content_type></email>
        <ok to="kill"/><error to="kill"/></action>
      <kill name="kill"><message>\${wf:lastErrorNode()} failed: \${wf:errorMessage(wf:lastErrorNode())}</message></kill>
      <end name="end-2"/></workflow-app>`.replace(/\n */g, ""),
  );
});

test.each([
  [
    "map-reduce",
    { mapReduce: { file: ["f"], streaming: { env: ["A=1"], mapper: "m" }, launcher: { "memory.mb": 1 } } },
  ],
  ["java", { java: { arg: ["a"], mainClass: "M", javaOpt: ["-Xa", "-Xb"], captureOutput: false, configuration: {} } }],
  ["sub-workflow", { subWorkflow: { propagateConfiguration: true, appPath: "/a" } }],
  ["ssh", { ssh: { host: "h", command: "c", arg: ["a"] } }],
  ["distcp", { distcp: { arg: ["/a", "/b"] } }],
  ["git", { git: { destinationUri: "/d", gitUri: "u" } }],
  ["pig", { pig: { param: ["a=1"], script: "s" } }],
  ["hive", { hive: { query: "q" } }],
  ["hive2", { hive2: { script: "s", jdbcUrl: "u" } }],
  ["spark", { spark: { jar: "j", name: "n", master: "m" } }],
  ["sqoop", { sqoop: { command: "c" } }],
  ["notify", { custom: { type: "notify", namespace: "uri:mine", elements: { to: ["a", "b"] } } }],
])("a %s action is valid", (type, body) => {
  const credentials = { c: { type: "hcat", properties: { a: "b" } } };
  const { model } = defineWorkflow({ name: "w", credentials, actions: { a: { ...body, credentials: ["c"] } } });
  expect(model.nodes.get("a").type).toBe(type);
});

test("independent chains do not wait for each other", () => {
  const workflow = workflowOf({ a: [], b: ["a"], c: ["b"], d: ["a"], e: ["c", "d"], f: [] });
  expect(waits(workflow)).toEqual({ a: [], b: ["a"], c: ["a", "b"], d: ["a"], e: ["a", "b", "c", "d"], f: [] });
});

test("branches meet again, all or some of them", () => {
  const workflow = workflowOf({
    a: [],
    x: [{ action: "a", when: "p" }],
    y: [{ action: "a", when: "q" }],
    z: [{ action: "a", otherwise: true }],
    xy: ["x", "y"],
    all: ["xy", "z"],
  });
  expect(Object.keys(waits(workflow, ["p", "q"]))).toEqual(["a", "x", "xy", "all"]);
  expect(Object.keys(waits(workflow, ["q"]))).toEqual(["a", "y", "xy", "all"]);
  expect(Object.keys(waits(workflow))).toEqual(["a", "z", "all"]);
});

const graphs = (edge) =>
  fc.array(fc.array(fc.tuple(fc.nat(), edge), { maxLength: 3 }), { maxLength: 10 }).map((nodes) => {
    const dependency =
      (index) =>
      ([parent, condition]) => {
        const action = `a${parent % index}`;
        return condition ? { action, ...condition } : action;
      };
    return Object.fromEntries(nodes.map((edges, index) => [`a${index}`, index ? edges.map(dependency(index)) : []]));
  });

test("any graph of dependencies becomes forks that Oozie accepts, and keeps its order", () => {
  const property = fc.property(graphs(fc.constant(undefined)), (graph) => {
    const workflow = workflowOf(graph);
    expect(checkSubmission(workflow, {})).toEqual([]);
    const waited = waits(workflow);
    for (const [name, after] of Object.entries(graph)) expect(waited[name]).toEqual(expect.arrayContaining(after));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("with conditions, an action runs only after a parent that leads to it", () => {
  const conditions = fc.constantFrom(undefined, undefined, undefined, { when: "p" }, { when: "q" });
  const property = fc.property(graphs(conditions), fc.constantFrom([], ["p"], ["q"]), (graph, holds) => {
    let workflow;
    try {
      workflow = workflowOf(graph);
    } catch (error) {
      fc.pre(!error.message.includes("do not nest"));
      throw error;
    }
    expect(checkSubmission(workflow, {})).toEqual([]);
    const waited = waits(workflow, holds);
    for (const [name, after] of Object.entries(graph)) {
      const met = after.filter((edge) => waited[edge.action ?? edge] && (!edge.when || holds.includes(edge.when)));
      if (met.length === after.length) expect(waited).toHaveProperty(name);
      else if (met.length === 0) expect(waited).not.toHaveProperty(name);
      if (waited[name]) expect(waited[name]).toEqual(expect.arrayContaining(met.map((edge) => edge.action ?? edge)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  [{ a: { shell, after: ["b"] }, b: { shell, after: ["a"] } }, "a -> b -> a"],
  [{ load: { shell }, b: { shell, after: ["laod"] } }, 'Did you mean "load"?'],
  [{ a: { shell: { exec: "x", argumnet: ["1"] } } }, "Did you mean <argument>?"],
  [{ a: { shell: { exec: "${wf:usr()}" } } }, '"wf:usr" is not a function'],
  [{ a: { shell, aftr: [] } }, "needs one type, such as shell, and has: shell, aftr"],
  [{ a: { shell, onError: "nobody" } }, '"nobody", which is not a node'],
])("fault %# is refused", (actions, message) => {
  expect(() => defineWorkflow({ name: "w", actions })).toThrow(message);
});
