import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { shared } from "../../support/folders.ts";
import { fetchedJar } from "../../support/hadoop.ts";
import { library } from "../../support/java.ts";
import { JAVA, needs, SHARED } from "../../support/needs.ts";
import { action, runToEnd, workflowXml } from "../../support/workflows.ts";
import { pigSuite, rowsOf } from "./pig-suite.ts";

describe("Pig on the embedded engine", needs(...JAVA), () => {
  const engine = new EmbeddedEngine({ workers: 1 });
  afterAll(() => engine.close());

  pigSuite(() => engine);

  test("an error in a script takes the error path, with Pig's message and line", async () => {
    const files = {
      "bad.pig": "a = LOAD '/in' AS (crop);\nb = FOREACH a GENERATE corp;\nSTORE b INTO '/out';\n",
      "workflow.xml": workflowXml([action("it", "<pig><script>bad.pig</script></pig>")]),
    };
    const { status, nodes } = await runToEnd(engine, files, { data: { in: "hay\n" } });
    expect(status).toBe("KILLED");
    expect(nodes.it).toMatchObject({ status: "ERROR", errorCode: "2" });
    expect(nodes.it.errorMessage).toMatch(
      /^ERROR 1025: \s*<file bad.pig, line 2, column \d+> .*\[corp\] does not exist/,
    );
  });

  describe("Oozie's examples run unchanged", { ...needs(SHARED), timeout: 600_000 }, () => {
    const home = "user/tester/examples";
    const text = "hay rake\nfork\nhay\n";

    function runExample(name) {
      const files = {
        ...library(fetchedJar("oozie-examples")),
        "workflow.xml": readFileSync(shared(`corpus/oozie/examples/apps/${name}/workflow.xml`)),
        "id.pig": "lines = LOAD '$INPUT' USING TextLoader();\nSTORE lines INTO '$OUTPUT';\n",
      };
      const properties = {
        nameNode: "hdfs://localhost:8020",
        resourceManager: "localhost:8032",
        queueName: "default",
        examplesRoot: "examples",
        streamingMapper: "/bin/cat",
        streamingReducer: "/usr/bin/wc",
      };
      return runToEnd(engine, files, { data: { [`${home}/input-data/text/data.txt`]: text }, properties });
    }

    test("pig", async () => {
      expect(await rowsOf(engine, await runExample("pig"), `${home}/output-data/pig`)).toBe(text);
    });

    test("demo", async () => {
      const result = await runExample("demo");
      expect(await rowsOf(engine, result, `${home}/output-data/demo/pig-node`)).toBe(text);
      expect(await rowsOf(engine, result, `${home}/output-data/demo/final-data`)).toContain("fork");
    });

    test("custom-main", async () => {
      const rows = await rowsOf(engine, await runExample("custom-main"), `${home}/output-data/custom-main/pig-node`);
      // Its first action counts the words.
      expect(rows).toBe("fork\t1\nhay\t2\nrake\t1\n");
    });
  });
});
