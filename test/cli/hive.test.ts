import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { JAVA, needs } from "../support/needs.ts";
import { configuration } from "../support/workflows.ts";

test.each([
  [[], "Give a script"],
  [["-f", "none.q"], "There is no file none.q."],
  [["-e", "SHOW TABLES", "-f", "a.q"], "Give -e or -f, and not both."],
  [["--hivevar", "DAY", "-e", "SHOW TABLES"], '"DAY" must be written as name=value.'],
  [["--service", "metastore"], "The option --service has no meaning here."],
])("hive %j is refused", async (args, message) => {
  expect(await windrow(["hive", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

describe("windrow hive", { ...needs(...JAVA), timeout: 600_000 }, () => {
  test("prints a script's rows, stops at its first error, and leaves only its tables behind", async () => {
    const script = `CREATE TABLE loads (crop STRING, bales INT) ROW FORMAT DELIMITED FIELDS TERMINATED BY ';';
      LOAD DATA LOCAL INPATH 'loads.txt' INTO TABLE loads; -- It's copied; not moved.
      SET hive.execution.engine=tez; SELECT crop, SUM(bales) FROM loads WHERE bales > \${LEAST} GROUP BY crop;
      EXPLAIN SELECT MAX(bales) FROM loads; SELECT 'emptied'; TRUNCATE TABLE loads; SELECT * FROM loads;
      SELECT crop,
        corp FROM loads;
      SELECT 'never';`;
    const cwd = folderWith({ "loads.txt": "hay;3\nrye;1\nhay;4\néinkorn;5\n", "a.q": script });
    const { status, stdout, stderr } = await windrow(["hive", "--hivevar", "LEAST=2", "-f", "a.q"], { cwd });
    expect(stdout, stderr).toMatch(/^hay\t7\néinkorn\t5\nSTAGE DEPENDENCIES:.*Map Reduce.*\nemptied\n$/s);
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/windrow: a.q:5: FAILED: SemanticException \[Error 10004\]: Line 6:8 .*'corp'/);
    expect(stderr).toContain("hive.execution.engine is tez. The script runs as MapReduce jobs here.");
    expect(stderr).not.toContain("\tat ");
    expect(stderr).not.toMatch(/^(WARN|INFO) /m);
    expect(readdirSync(cwd).sort()).toEqual(["a.q", "loads.txt", "user"]);
    expect(readdirSync(`${cwd}/user/hive`).sort()).toEqual(["metastore", "warehouse"]);
  });

  test("asks the metastore that hive-site.xml names, and says how to do without it", async () => {
    const site = { "hive.metastore.uris": "thrift://127.0.0.1:9", "hive.metastore.client.connect.retry.delay": "0" };
    const cwd = folderWith({ "conf/hive-site.xml": configuration({ ...site, "hive.execution.engine": "tez" }) });
    const { status, stderr } = await windrow(["hive", "-e", "SHOW TABLES"], { cwd, env: { HIVE_CONF_DIR: "conf" } });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/Could not connect to meta store.*windrow.hive.metastore.embedded=true/s);
    expect(stderr).not.toContain("\tat ");
    expect(readdirSync(cwd)).toEqual(["conf"]);
  });
});
