// What the pig action must do on every engine. Each job costs seconds, so there is one.
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { jarSet } from "../../../lib/jvm/jars.ts";
import { nameOf } from "../../../lib/store/paths.ts";
import { compileJar, library } from "../../support/java.ts";
import { TASK_COUNTERS } from "../../support/jobs.ts";
import { action, configuration, runToEnd, workflowXml } from "../../support/workflows.ts";

/** With five records, a task on a stack ends before the optimising compiler has paid for itself. */
const QUICK_TASKS = { "mapred.child.java.opts": "-XX:TieredStopAtLevel=1" };

const REPORT = `
REGISTER fixtures.jar;
loads = LOAD '/loads' USING PigStorage(',') AS (farm:chararray, bales:int);
heavy = FILTER loads BY bales >= $LEAST;
sums = FOREACH (GROUP heavy BY farm) GENERATE fixture.Shout(group), SUM(heavy.bales);
STORE sums INTO '$OUTPUT';
`;

/** What a run that must have succeeded left in a folder of its root. */
export async function rowsOf({ store }, { root, message }, folder) {
  expect(message).toBeUndefined();
  const parts = (await store.list(`${root}/${folder}`)).filter(({ path }) => /^part-/.test(nameOf(path)));
  return (await Promise.all(parts.map(({ path }) => store.get(path)))).join("");
}

export function pigSuite(engineOf) {
  test("a script has its parameters, a function from lib/, a file and an archive", { timeout: 600_000 }, async () => {
    const engine = engineOf();
    const body = `<pig><prepare><delete path="/out"/></prepare>${configuration(QUICK_TASKS)}
      <script>scripts/report.pig</script>
      <param>LEAST=2</param><argument>-param</argument><argument>OUTPUT=/out</argument>
      <file>/opening.txt#opening</file><archive>marks.zip#marks</archive></pig>`;
    const note = `<fs><mkdir path="/wrote-\${hadoop:counters('report')['RECORD_WRITTEN']}"/></fs>`;
    const files = {
      ...library(await compileJar("test/actions/pig/fixtures", await jarSet("pig"))),
      "scripts/report.pig": REPORT,
      "marks.zip": zipSync({ closing: Buffer.from("!") }),
      "workflow.xml": workflowXml([action("report", body, { ok: "note" }), action("note", note)]),
    };
    const data = { loads: "north,3\néast,2\nnorth,1\nwest,1\nnorth,4\n", "opening.txt": "¡", "out/stale": "" };
    const result = await runToEnd(engine, files, { data });
    expect(await rowsOf(engine, result, "out")).toBe("¡NORTH!\t7\n¡ÉAST!\t2\n");
    expect(result.nodes.report.counters[TASK_COUNTERS].MAP_INPUT_RECORDS).toBe(5);
    const left = (await engine.store.list(result.root)).map(({ path }) => nameOf(path));
    expect(left).toEqual(["loads", "opening.txt", "out", "wrote-2"]);
  });
}
