import { expect, test } from "vitest";
import { windrow } from "../../support/command.ts";
import { folderWith } from "../../support/folders.ts";
import { action, configuration, workflowXml } from "../../support/workflows.ts";
import { hiveBody } from "./hive-suite.ts";

const QUERY = "<query>SHOW TABLES</query>";
const withArguments = (...args) => QUERY + args.map((arg) => `<argument>${arg}</argument>`).join("");

async function validate(...bodies) {
  const next = (index) => (index + 1 < bodies.length ? `n${index + 1}` : "end");
  const nodes = bodies.map((body, index) => action(`n${index}`, body, { ok: next(index) }));
  const { status, stdout, stderr } = await windrow(["validate", folderWith({ "workflow.xml": workflowXml(nodes) })]);
  return { status, text: stdout + stderr };
}

test("validate names what a Hive action cannot do, by line", async () => {
  const { status, text } = await validate(
    hiveBody(withArguments("--service", "metastore")),
    hiveBody(configuration({ "oozie.launcher.action.main.class": "MyHiveMain" }) + QUERY),
    hiveBody(`<jdbc-url>jdbc:impala://127.0.0.1:9</jdbc-url>${QUERY}`, "hive2"),
  );
  expect(status).not.toBe(0);
  expect(text).toMatch(/workflow.xml:3:\d+: .*The option --service has no meaning here/);
  expect(text).toMatch(/workflow.xml:4:\d+: .*oozie.launcher.action.main.class cannot be used with Hive/);
  expect(text).toMatch(/workflow.xml:5:\d+: .*<jdbc-url> must start with jdbc:hive2:/);
});

test("validate accepts what is known only as the action starts, and Beeline's options of layout", async () => {
  const { status, text } = await validate(
    hiveBody(withArguments("--hiveconf", "${wf:conf('setting')}", "-S")),
    hiveBody(`<jdbc-url>\${wf:conf('url')}</jdbc-url>${withArguments("--outputformat=tsv2", "--force")}`, "hive2"),
  );
  expect(status, text).toBe(0);
});
