import { describe, expect, test } from "vitest";
import { checkSubmission } from "../../lib/oozie/check.ts";
import { joinOf } from "../../lib/oozie/forks.ts";
import { parseWorkflow, readWorkflow } from "../../lib/oozie/parse.ts";
import { formatProblem, inFileOrder } from "../../lib/oozie/problems.ts";
import { parseXml } from "../../lib/oozie/xml/parse.ts";

/** `lines` begin on line 2. */
const app = (...lines) =>
  ['<workflow-app xmlns="uri:oozie:workflow:0.5" name="w">', ...lines, '<end name="end"/></workflow-app>'].join("\n");
const start = '<start to="a"/>';
const action = (name, ok, body = "<fs/>", error = ok) =>
  `<action name="${name}">${body}<ok to="${ok}"/><error to="${error}"/></action>`;
const mkdir = (path) => `<fs><mkdir path="${path}"/></fs>`;
const fork = (name, ...paths) => `<fork name="${name}">${paths.map((to) => `<path start="${to}"/>`).join("")}</fork>`;
const join = (name, to) => `<join name="${name}" to="${to}"/>`;

function problemsOf(xml, properties = {}) {
  const { workflow, problems } = readWorkflow(parseXml(xml, "w.xml"));
  return inFileOrder([...problems, ...checkSubmission(workflow, properties)]).map(formatProblem);
}

test("every problem is reported at once, each at its place", () => {
  const xml = app(
    start,
    action("a", "emial", "<fs/>", "end"),
    action("email", "end", "<fs><mkdri path='/a'/></fs>", "nowhere"),
    '<kill name="a2"><message>one\n  ${wf:usr()}</message></kill>',
    '<kill name="a2"/>',
  );
  expect(problemsOf(xml)).toEqual([
    'w.xml:3:23: action "a" goes to "emial", which is not a node. Did you mean "email"? (E0708)',
    "w.xml:4:26: <fs> cannot hold <mkdri>. Did you mean <mkdir>? (E0701)",
    'w.xml:4:63: action "email" goes to "nowhere", which is not a node. (E0708)',
    'w.xml:6:5: "wf:usr" is not a function. Did you mean "wf:user"? (EL_ERROR)',
    "w.xml:7:1: <kill> needs <message>. (E0701)",
    'w.xml:7:1: "a2" already names the node on line 5. (E0705)',
  ]);
});

test.each([
  ["<shell><exec>x</exec></shell>", 'Give it its own namespace, such as xmlns="uri:oozie:shell-action:1.0"'],
  ['<shell xmlns="uri:oozie:shell-action:9"/>', 'Give it one of: xmlns="uri:oozie:shell-action:0.1"'],
  ["<java><launcher/><main-class>M</main-class></java>", "is in uri:oozie:workflow:1.0"],
  ["<java><arg/><main-class>M</main-class></java>", "<main-class> must come before <arg>"],
  ["<java><main-class/><main-class/></java>", "can hold only one <main-class>"],
  ["<map-reduce><streaming/><pipes/></map-reduce>", "either <streaming> or <pipes>"],
  ["<fs><delete pth='x' path='y'/></fs>", 'Did you mean "path"?'],
  ["<constructor/>", "<action> cannot hold <constructor>"],
])("%s is explained", (body, advice) => {
  expect(problemsOf(app(start, action("a", "end", body)))).toEqual([expect.stringContaining(advice)]);
});

test("prefixes make no difference, and an action of an unknown type is kept", () => {
  const xml = `<w:workflow-app xmlns:w="uri:oozie:workflow:1.0" xmlns:x="uri:mine" name="w"><w:start to="a"/>
    <w:action name="a" retry-max="\${n}"><x:notify><x:any/></x:notify><w:ok to="end"/><w:error to="end"/></w:action>
    <w:end name="end"/></w:workflow-app>`;
  expect(parseWorkflow(xml, "w.xml").nodes.get("a")).toMatchObject({
    type: "notify",
    body: { children: [{ name: "any" }] },
    retry: { max: "${n}" },
  });
});

test("as in Oozie, a node that nothing leads to may be faulty", () => {
  expect(problemsOf(app(start, action("a", "end"), action("b", "gone", "<fs/>", "end")))).toEqual([
    expect.stringContaining('warning: nothing leads to action "b"'),
    expect.stringContaining('warning: action "b" goes to "gone"'),
  ]);
});

test("the longest workflow allowed is checked, and a longer one is refused", () => {
  const chain = (length) =>
    app('<start to="a0"/>', ...Array.from({ length }, (_, i) => action(`a${i}`, i + 1 < length ? `a${i + 1}` : "end")));
  expect(problemsOf(chain(1999))).toEqual([]);
  expect(problemsOf(chain(2000))).toEqual([expect.stringContaining("the limit is 2000")]);
});

describe("forks", () => {
  test("a fork's join is found past inner forks", () => {
    const nodes = [fork("a", "f", "b"), fork("f", "c", "d"), action("b", "j"), action("c", "i"), action("d", "i")];
    const workflow = parseWorkflow(app(start, ...nodes, join("i", "j"), join("j", "end")), "w.xml");
    expect(["a", "f"].map((name) => joinOf(workflow, workflow.nodes.get(name)).name)).toEqual(["j", "i"]);
  });

  test("their rules have a switch", () => {
    const xml = app(start, fork("a", "b", "c"), action("b", "j"), action("c", "end"), join("j", "end"));
    expect(problemsOf(xml)[0]).toContain("(E0737)");
    expect(problemsOf(xml, { "oozie.wf.validate.ForkJoin": "False" })).toEqual([]);
  });
});

describe("a variable with no value", () => {
  test("is an error where a successful run would meet it", () => {
    const xml = app(start, action("a", "b"), action("b", "end", mkdir("/x/${outptu}")));
    expect(problemsOf(xml, { output: "o" })).toEqual([
      'w.xml:4:40: the variable "outptu" is not defined. Did you mean "output"? (EL_ERROR)',
    ]);
  });

  test("is a warning where the run may never come", () => {
    const choice = '<decision name="a"><switch><case to="b">${true || x}</case><default to="c"/></switch></decision>';
    const xml = app(start, choice, action("b", "c", mkdir("${y}")), action("c", "end", mkdir("${z}")));
    expect(problemsOf(xml).map((line) => line.includes("warning"))).toEqual([true, true, false]);
  });

  test("is reported once if it is a parameter", () => {
    const parameters = `<parameters><property><name>x</name></property>
      <property><name>y</name><value>1</value></property></parameters>`;
    const xml = app(parameters, start, action("a", "end", mkdir("${x}${y}")));
    expect(problemsOf(xml)).toEqual([expect.stringMatching(/^w.xml:2:13: the parameter "x" has no value.*E0738/)]);
    expect(problemsOf(xml, { x: "" })).toEqual([]);
  });
});
