import { afterAll, expect, test } from "vitest";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { body, chainOf } from "../support/chains.ts";
import { configuration, runToEnd } from "../support/workflows.ts";

const engine = new EmbeddedEngine();
afterAll(() => engine.close());

const run = (action) => runToEnd(engine, { "workflow.xml": chainOf(action) }, { data: { "data/day/f": "precious" } });
const clearing = (path) => `<name-node>hdfs://prod:8020</name-node><prepare><delete path="${path}"/></prepare>`;
const copying = (...args) => args.map((arg) => `<arg>${arg}</arg>`).join("");
const reading = (path) => `${configuration({ "fs.defaultFS": "hdfs://prod/", from: path })}<exec>true</exec>`;

test.each([
  body("distcp", clearing("hdfs://backup/data") + copying("hdfs://prod/data", "hdfs://backup/data")),
  body("distcp", clearing("hdfs://backup/data/day") + copying("/data", "hdfs://backup/elsewhere")),
  body("distcp", copying("-update", "-delete", "webhdfs://prod:50070/data/day", "hdfs://backup/data")),
  body("shell", clearing("hdfs://backup/d*") + reading("hdfs://prod/other,hdfs://prod/data/day/f")),
  body("shell", `${clearing("hdfs://backup/data")}<exec>true</exec><argument>--in=/x/../data/day</argument>`),
  body("fs", '<delete path="hdfs://backup/data"/><move source="hdfs://prod/data/day" target="hdfs://prod/old"/>'),
])("what is read on one cluster is not lost for being changed on another: %s", async (action) => {
  const { status, nodes, read } = await run(action);
  expect([status, nodes.a0.errorCode, await read("data/day/f")]).toEqual(["FAILED", "ONE_ROOT", "precious"]);
  expect(nodes.a0.errorMessage).toContain("one root stands in for both backup and prod");
});

test.each([
  body("distcp", clearing("hdfs://backup/copy") + copying("hdfs://prod/data", "hdfs://backup/copy")),
  body("shell", clearing("hdfs://backup/data2") + reading("hdfs://prod/data")),
  body("shell", clearing("webhdfs://PROD:50070/data") + reading("/data")),
])("places that are apart, or on one cluster, are no obstacle: %s", async (action) => {
  expect((await run(action)).status).toBe("SUCCEEDED");
});
