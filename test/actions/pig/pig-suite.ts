// What the pig action must do on every engine.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jarSet, shareLib } from "../../../lib/programs/java/jars.ts";
import { nameOf } from "../../../lib/store/paths.ts";
import { hasShared, shared } from "../../support/folders.ts";
import { fetchedJar } from "../../support/hadoop.ts";
import { compileJar, library } from "../../support/java.ts";
import { TASK_COUNTERS } from "../../support/jobs.ts";
import { action, runToEnd, workflowXml } from "../../support/workflows.ts";

const FARMS = ["north", "south", "éast", "west"];
const LOADS = Array.from({ length: 200 }, (_, i) => ({ farm: (i * i + (i >> 3)) % 5, bales: (i * 37) % 101 }));

const REPORT = `
REGISTER fixtures.jar;
loads = LOAD '/loads' USING PigStorage(',') AS (farm:int, bales:int);
farms = LOAD '/farms' AS (id:int, name:chararray);
heavy = FILTER loads BY bales >= $LEAST;
sums = FOREACH (GROUP heavy BY farm) GENERATE group AS farm, SUM(heavy.bales) AS total;
named = FOREACH (JOIN sums BY farm, farms BY id) GENERATE fixture.Shout(name), total;
ranked = ORDER named BY total DESC PARALLEL 2;
STORE ranked INTO '$OUTPUT';
`;

function expectedReport(least) {
  const heavy = LOADS.filter(({ bales }) => bales >= least);
  const totalOf = (id) => heavy.filter(({ farm }) => farm === id).reduce((sum, { bales }) => sum + bales, 0);
  const rows = FARMS.map((name, id) => ({ name, total: totalOf(id) })).sort((a, b) => b.total - a.total);
  return rows.map(({ name, total }) => `${name.toUpperCase()}!\t${total}\n`).join("");
}

/** `thorough` adds the cases that the engine has no bearing on. */
export function pigSuite(open, { thorough }) {
  let engine;
  beforeAll(async () => {
    engine = await open();
    await shareLib(engine, "pig");
  });
  afterAll(() => engine?.close());

  async function rowsOf({ root, message }, folder) {
    expect(message).toBeUndefined();
    const parts = (await engine.store.list(`${root}/${folder}`)).filter(({ path }) => /^part-/.test(nameOf(path)));
    return (await Promise.all(parts.map(({ path }) => engine.store.get(path)))).join("");
  }

  test("a script filters, groups, joins and orders, with a function from lib/", { timeout: 600_000 }, async () => {
    const body = `<pig><prepare><delete path="/out"/></prepare><script>scripts/report.pig</script>
      <param>LEAST=40</param><argument>-param</argument><argument>OUTPUT=/out</argument></pig>`;
    const note = `<fs><mkdir path="/wrote-\${hadoop:counters('report')['RECORD_WRITTEN']}"/></fs>`;
    const files = {
      ...library(await compileJar("test/actions/pig/fixtures", await jarSet("pig"))),
      "scripts/report.pig": REPORT,
      "workflow.xml": workflowXml([action("report", body, { ok: "note" }), action("note", note)]),
    };
    const data = {
      loads: LOADS.map(({ farm, bales }) => `${farm},${bales}\n`).join(""),
      farms: FARMS.map((name, id) => `${id}\t${name}\n`).join(""),
      "out/stale": "",
    };
    const result = await runToEnd(engine, files, { data });
    expect(await rowsOf(result, "out")).toBe(expectedReport(40));
    expect(result.nodes.report.counters[TASK_COUNTERS].MAP_INPUT_RECORDS).toBeGreaterThan(LOADS.length);
    const left = (await engine.store.list(result.root)).map(({ path }) => nameOf(path));
    expect(left).toEqual(["farms", "loads", "out", "wrote-4"]);
  });

  if (!thorough) return;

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

  describe.skipIf(!hasShared)("Oozie's examples run unchanged", { timeout: 600_000 }, () => {
    const example = (path) => readFileSync(shared(`corpus/oozie/examples/${path}`), "utf8");
    const home = "user/tester/examples";
    const text = "hay rake\nfork\nhay\n";

    function runExample(name) {
      const files = {
        ...library(fetchedJar("oozie-examples")),
        "workflow.xml": example(`apps/${name}/workflow.xml`),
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
      expect(await rowsOf(await runExample("pig"), `${home}/output-data/pig`)).toBe(text);
    });

    test("custom-main", async () => {
      const rows = await rowsOf(await runExample("custom-main"), `${home}/output-data/custom-main/pig-node`);
      // Its first action counts the words.
      expect(rows).toBe("fork\t1\nhay\t2\nrake\t1\n");
    });

    test("demo", async () => {
      const result = await runExample("demo");
      expect(await rowsOf(result, `${home}/output-data/demo/pig-node`)).toBe(text);
      expect(await rowsOf(result, `${home}/output-data/demo/final-data`)).toContain("fork");
    });
  });
}
