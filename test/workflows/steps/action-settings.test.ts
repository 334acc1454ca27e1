// The order of precedence among the places where a property can be set.
import { afterAll, describe, expect, test } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { folderWith } from "../../support/folders.ts";
import { action, actionFile, configuration, customBody, runToEnd, workflowXml } from "../../support/workflows.ts";

const at = (level, ...names) => configuration(Object.fromEntries(names.map((name) => [name, level])));

const engine = new EmbeddedEngine({
  home: folderWith({
    "action-conf/default.xml": at("default.xml", "p1", "p2"),
    "action-conf/probe.xml": at("probe.xml", "p2", "p3"),
  }),
});
afterAll(() => engine.close());

async function configurationWith(content, files, properties = {}, head = "") {
  const workflow = workflowXml([action("it", customBody("probe", content))], head);
  const probe = actionFile("return call.configuration;");
  const run = await runToEnd(engine, { "workflow.xml": workflow, "actions/probe.ts": probe, ...files }, { properties });
  expect(run.status, run.message).toBe("SUCCEEDED");
  return run.nodes.it.data;
}

describe("the examples of Oozie's MapReduce cookbook", () => {
  const jobXml = "<job-xml>mr3-job.xml</job-xml>";

  test("1: job.properties wins over config-default.xml", async () => {
    const files = { "config-default.xml": configuration({ VAR: "config-default-xml" }) };
    const found = await configurationWith(configuration({ VARIABLE: "${VAR}" }), files, { VAR: "job-properties" });

    expect(found.VARIABLE).toBe("job-properties");
  });

  test("2: in a job-xml file, the action's own property wins over both", async () => {
    const files = {
      "config-default.xml": configuration({ variable4: "config-default-xml" }),
      "mr3-job.xml": configuration({ "mapred.job.queue.name": "${variable4}" }),
    };
    const content = jobXml + configuration({ variable4: "grideng" });

    expect((await configurationWith(content, files, { variable4: "job-properties" }))["mapred.job.queue.name"]).toBe(
      "grideng",
    );
  });

  test("3: the action's configuration wins over its job-xml", async () => {
    const files = { "mr3-job.xml": configuration({ "mapred.job.queue.name": "bogus" }) };
    const content = jobXml + configuration({ "mapred.job.queue.name": "grideng" });

    expect((await configurationWith(content, files))["mapred.job.queue.name"]).toBe("grideng");
  });

  test.each([
    ["a line\n", "SUCCEEDED"],
    ["", "KILLED"],
  ])("4: a decision reads job.properties by name and through wf:conf (a part of %j)", async (part, status) => {
    const path = `concat(concat(concat(concat(concat(nameNode,"/user/"),wf:user()),"/"),wf:conf("outputDir")),"/streaming/part-00000")`;
    const predicate = `\${fs:exists(${path}) and (fs:fileSize(${path}) gt 0) == "true"}`;
    const decision = `<decision name="look"><switch><case to="end">${predicate}</case><default to="fail"/></switch></decision>`;
    const properties = { nameNode: "hdfs://localhost:8020", outputDir: "output-allactions" };
    const data = { "user/tester/output-allactions/streaming/part-00000": part };

    expect((await runToEnd(engine, { "workflow.xml": workflowXml([decision]) }, { properties, data })).status).toBe(
      status,
    );
  });
});

test("each level of an action's configuration wins over the one before", async () => {
  const files = {
    "global.xml": at("global.xml", "p3", "p4"),
    "first.xml": at("first.xml", "p4", "p5"),
    "second.xml": at("second.xml", "p5", "p6"),
    "config-default.xml": at("config-default.xml", "p6", "p7"),
  };
  const global = `<global><job-xml>global.xml</job-xml>${at("global", "p7", "p8")}</global>`;
  const content = `<job-xml>first.xml</job-xml><job-xml>second.xml</job-xml>${at("action", "p8")}`;

  expect(await configurationWith(content, files, { p1: "job.properties" }, global)).toEqual({
    p1: "default.xml",
    p2: "probe.xml",
    p3: "global.xml",
    p4: "first.xml",
    p5: "second.xml",
    p6: "config-default.xml",
    p7: "global",
    p8: "action",
  });
});

test("a variable comes from job.properties, then config-default.xml, then <parameters>", async () => {
  const parameters = at("parameter", "a", "b", "c").replaceAll("configuration>", "parameters>");
  const files = { "config-default.xml": at("default of ${c}", "a", "b") };
  const found = await configurationWith(configuration({ all: "${a}, ${b}, ${c}" }), files, { a: "job" }, parameters);

  expect(found.all).toBe("job, default of parameter, parameter");
});

test("a property wins under either of its names", async () => {
  const global = `<global>${configuration({ "mapred.reduce.tasks": 1, "mapreduce.job.maps": 1 })}</global>`;
  const found = await configurationWith(
    configuration({ "mapreduce.job.reduces": 2, "mapred.map.tasks": 2 }),
    {},
    {},
    global,
  );

  expect(Object.entries(found).filter(([name]) => name.startsWith("mapred"))).toEqual([
    ["mapreduce.job.reduces", "2"],
    ["mapred.map.tasks", "2"],
  ]);
});

test("what a job-xml file says to Hadoop, and not to EL, is left as it is", async () => {
  const files = { "site.xml": configuration({ dir: "${hadoop.tmp.dir}/x", user: "${wf:user()}" }) };

  expect(await configurationWith("<job-xml>site.xml</job-xml>", files)).toMatchObject({
    dir: "${hadoop.tmp.dir}/x",
    user: "tester",
  });
});
