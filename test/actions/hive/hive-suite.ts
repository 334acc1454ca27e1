// What the hive and hive2 actions must do on every engine.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { jarSet, shareLib } from "../../../lib/jvm/jars.ts";
import { nameOf } from "../../../lib/store/paths.ts";
import { RunFolder } from "../../../lib/workflows/runs/run-folder.ts";
import { compileJar, library } from "../../support/java.ts";
import { TASK_COUNTERS } from "../../support/jobs.ts";
import { action, configuration, runToEnd, workflowXml } from "../../support/workflows.ts";

const FARMS = ["north", "south", "éast", "west"].map((name, id) => [id, name]);
const LOADS = Array.from({ length: 200 }, (_, i) => [(i * i + (i >> 3)) % 5, i % 17 ? (i * 37) % 101 : null]);

const report = (least) => `SELECT shout(name), SUM(bales) AS total, COUNT(*)
  FROM loads JOIN farms ON farm = id WHERE bales >= ${least} OR bales IS NULL GROUP BY name ORDER BY total DESC`;

const SQLITE = `
import json, sqlite3, sys
farms, loads, query = json.load(sys.stdin)
db = sqlite3.connect(":memory:")
db.create_function("shout", 1, lambda text: text.upper() + "!")
db.executescript("CREATE TABLE farms (id, name); CREATE TABLE loads (farm, bales)")
db.executemany("INSERT INTO farms VALUES (?, ?)", farms)
db.executemany("INSERT INTO loads VALUES (?, ?)", loads)
json.dump(db.execute(query).fetchall(), sys.stdout)`;

const inSqlite = (query) =>
  JSON.parse(String(execFileSync("python3", ["-c", SQLITE], { input: JSON.stringify([FARMS, LOADS, query]) })));

const asText = (rows) => rows.map((row) => `${row.map((cell) => cell ?? "\\N").join(",")}\n`).join("");
const COMMAS = "ROW FORMAT DELIMITED FIELDS TERMINATED BY ','";

export const hiveBody = (content, type = "hive") =>
  `<${type} xmlns="uri:oozie:${type}-action:1.0">${content}</${type}>`;

export async function rowsOf({ store }, { root, message }, folder) {
  expect(message).toBeUndefined();
  const parts = (await store.list(`${root}/${folder}`)).filter(({ path }) => /^\d/.test(nameOf(path)));
  return (await Promise.all(parts.map(({ path }) => store.get(path)))).join("");
}

export function hiveSuite(engineOf) {
  test("two actions make tables at once, and a third gets SQLite's rows from them", { timeout: 900_000 }, async () => {
    const engine = engineOf();
    await shareLib(engine, "hive");
    const farms = `<query>CREATE EXTERNAL TABLE farms (id INT, name STRING) ${COMMAS} LOCATION '/farms'</query>`;
    const loads = "<job-xml>site.xml</job-xml><script>scripts/loads.q</script><param>FROM=/incoming</param>";
    const overJdbc = `<prepare><delete path="/out"/></prepare>
      <jdbc-url>jdbc:hive2://127.0.0.1:9/default#OUTPUT=/out</jdbc-url><script>report.q</script>
      <argument>--hivevar</argument><argument>LEAST=40</argument>`;
    const files = {
      ...library(await compileJar("test/actions/hive/functions", await jarSet("hive"))),
      "site.xml": configuration({ "stack.column": "bales" }),
      "scripts/loads.q": `CREATE TABLE loads (farm INT, \${hiveconf:stack.column} INT) PARTITIONED BY (day INT) ${COMMAS};
        LOAD DATA INPATH '\${FROM}/1' INTO TABLE loads PARTITION (day = 1);
        LOAD DATA INPATH '\${FROM}/2' INTO TABLE loads PARTITION (day = 2);`,
      "report.q": `ADD JAR functions.jar;
        CREATE TEMPORARY FUNCTION shout AS 'fixture.Shout';
        INSERT OVERWRITE DIRECTORY '\${OUTPUT}' ${COMMAS} ${report("${LEAST}")};`,
      "workflow.xml": workflowXml([
        '<fork name="both"><path start="farms"/><path start="loads"/></fork>',
        action("farms", hiveBody(farms), { ok: "made" }),
        action("loads", hiveBody(loads), { ok: "made" }),
        '<join name="made" to="report"/>',
        action("report", hiveBody(overJdbc, "hive2")),
      ]),
    };
    const data = {
      "farms/all": asText(FARMS),
      "incoming/1": asText(LOADS.slice(0, 120)),
      "incoming/2": asText(LOADS.slice(120)),
      "out/000009_0": "stale",
    };
    const result = await runToEnd(engine, files, { data, properties: { "windrow.hive2.local": "true" } });
    expect(await rowsOf(engine, result, "out")).toBe(asText(inSqlite(report(40))));
    expect(await result.read("user/hive/warehouse/loads/day=2/2")).toBe(data["incoming/2"]);

    const jobs = await new RunFolder(engine, result.id).children(result.nodes.report.job);
    const nodes = (await Promise.all(jobs.map((id) => new RunFolder(engine, id).nodes()))).flat();
    const inputs = nodes.map(({ counters }) => counters[TASK_COUNTERS].MAP_INPUT_RECORDS);
    expect(inputs.sort((a, b) => a - b)).toEqual([FARMS.length, LOADS.length]);
  });
}
