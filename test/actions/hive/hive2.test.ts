import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { parseJdbcUrl } from "../../../lib/actions/hive/hive2.ts";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { bridgeClasspath } from "../../../lib/jvm/bridge.ts";
import { jarSet } from "../../../lib/jvm/jars.ts";
import { readLog } from "../../../lib/workflows/runs/log.ts";
import { compileJar } from "../../support/java.ts";
import { JAVA, needs } from "../../support/needs.ts";
import { action, runToEnd, workflowXml } from "../../support/workflows.ts";
import { hiveBody } from "./hive-suite.ts";

test.each([
  ["jdbc:hive2://", { hasServer: false, database: undefined }],
  ["jdbc:hive2:///sales", { hasServer: false, database: "sales" }],
  ["jdbc:hive2://a:1,b:2/;serviceDiscoveryMode=zooKeeper", { hasServer: true, database: undefined }],
  [
    "jdbc:hive2://a/sales;ssl=true?x=1;y=a=b#z=2",
    { database: "sales", properties: { x: "1", y: "a=b" }, variables: { z: "2" } },
  ],
])("the parts of %s", (url, parts) => {
  expect(parseJdbcUrl(url)).toMatchObject(parts);
});

async function startServer() {
  const driver = await jarSet("hive2");
  const jars = [await compileJar("test/actions/hive/server", driver), ...(await bridgeClasspath()), ...driver];
  const server = spawn("java", ["-XX:TieredStopAtLevel=1", "-cp", jars.join(":"), "fixture.Server"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => void server.kill());
  const lines = createInterface(server.stdout);
  const [port] = await once(lines, "line");
  const heard = [];
  lines.on("line", (line) => heard.push(line));
  return { port, heard };
}

describe("the hive2 action", { ...needs(...JAVA), timeout: 600_000 }, () => {
  const engine = new EmbeddedEngine({ workers: 1 });
  afterAll(() => engine.close());
  const run = (content, files = {}) =>
    runToEnd(engine, { ...files, "workflow.xml": workflowXml([action("it", hiveBody(content, "hive2"))]) });

  test("logs in, sends each statement, and stops at the server's error", async () => {
    const { port, heard } = await startServer();
    const script =
      "SET a=';';\nSELECT crop FROM ${TABLE}; -- all\n\nSELECT crop,\n  corp FROM loads;\nDROP TABLE loads;";
    const result = await run(
      `<jdbc-url>jdbc:hive2://127.0.0.1:${port}/sales</jdbc-url><password>s3cret</password><script>a.q</script>
      <param>TABLE=loads</param><argument>--hiveconf</argument><argument>hive.exec.parallel=true</argument>`,
      { "a.q": script },
    );
    const { nodes } = result;
    expect((await readLog(engine, result)).map(({ text }) => text).join("\n")).toMatch(/^barley$/m);
    expect(nodes.it).toMatchObject({ status: "ERROR", errorCode: "2" });
    expect(nodes.it.errorMessage).toMatch(/^a.q:4: Error while compiling statement: Line 5:2 Invalid column 'corp'/);
    const session = ["use:database=sales", "set:hivevar:TABLE=loads", "set:hiveconf:hive.exec.parallel=true"];
    expect(heard).toEqual(expect.arrayContaining(["user tester", "password s3cret", ...session]));
    expect(heard.filter((line) => line.startsWith("run "))).toEqual([
      "run SET a=';'",
      "run SELECT crop FROM ${TABLE}",
      "run SELECT crop,   corp FROM loads",
    ]);
  });

  test("says how to do without a server that is gone, and keeps the URL's password to itself", async () => {
    const url = "jdbc:hive2://127.0.0.1:9/default;password=s3cret";
    const { nodes } = await run(`<jdbc-url>${url}</jdbc-url><query>SHOW TABLES</query>`);
    expect(nodes.it).toMatchObject({
      errorCode: "2",
      errorMessage: expect.stringContaining("windrow.hive2.local=true"),
    });
    expect(nodes.it.errorMessage).not.toContain("s3cret");
  });
});
