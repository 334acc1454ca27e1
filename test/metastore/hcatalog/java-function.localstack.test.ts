import { expect, onTestFinished, test } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { JAVA, needs } from "../../support/needs.ts";
import { onStack, stack } from "../../support/stack.ts";
import { action, configuration, mapReduce, runToEnd, WORD_COUNT, workflowXml } from "../../support/workflows.ts";

const TABLES = `CREATE TABLE a (crop STRING) PARTITIONED BY (d STRING); CREATE TABLE b LIKE a;
  LOAD DATA INPATH '/in' INTO TABLE a PARTITION (d='1');`;

const COPY = `a = LOAD 'a' USING org.apache.hive.hcatalog.pig.HCatLoader();
  STORE a INTO 'b' USING org.apache.hive.hcatalog.pig.HCatStorer();`;

test("on a stack, actions get HCatalog from the share lib", { ...needs(...JAVA), timeout: 600_000 }, async () => {
  const engine = await openEngine({ stack: stack.name });
  onTestFinished(() => engine.close());
  expect((await onStack(["admin", "-sharelibupdate"])).stdout).toContain("status = Successful");

  const launcher = "<launcher><sharelib>hcatalog</sharelib></launcher>";
  const quick = configuration({ "mapred.child.java.opts": "-XX:TieredStopAtLevel=1" });
  const count = {
    "mapred.input.dir": "/user/hive/warehouse/b/d=1",
    "mapred.output.dir": "/${hcat:exists('hcat://127.0.0.1:9/default/b/d=1')}",
  };
  const nodes = [
    action("make", `<hive xmlns="uri:oozie:hive-action:1.0"><query>${TABLES}</query></hive>`, { ok: "copy" }),
    action("copy", `<pig>${launcher}${quick}<script>copy.pig</script></pig>`, { ok: "count" }),
    action("count", mapReduce(count, launcher)),
  ];
  const files = { "workflow.xml": workflowXml(nodes), "copy.pig": COPY, "job.ts": WORD_COUNT };
  const { message, read } = await runToEnd(engine, files, { data: { in: "hay\nrye\nhay\n" } });
  expect(message).toBeUndefined();
  expect(await read("true/part-r-00000")).toBe("hay\t2\nrye\t1\n");
});
