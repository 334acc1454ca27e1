import { expect, onTestFinished, test, vi } from "vitest";
import { shareLib } from "../../../lib/jvm/jars.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { sharedWith } from "../../../lib/workflows/application/share-lib.ts";
import { body, runChain } from "../../support/chains.ts";
import { windrow } from "../../support/command.ts";
import { folderWith } from "../../support/folders.ts";

const FILES = ["oozie/all.jar", "pig/piggybank.jar", "farm/crops.jar", "farm/old/crops-1.jar", "farm/rates.txt"];
const home = folderWith(Object.fromEntries(FILES.map((name) => [`share/lib/${name}`, "hay"])));
const env = { WINDROW_HOME: home };
const USE = { "oozie.use.system.libpath": "true" };
const FOR_PIG = "oozie.action.sharelib.for.pig";

test.each([
  [{}, {}, [], []],
  [{}, USE, [], ["pig/piggybank.jar", "oozie/all.jar"]],
  [{ "oozie.use.system.libpath": "false" }, { ...USE, [FOR_PIG]: "farm" }, [], []],
  [{}, { ...USE, [FOR_PIG]: "pig, hcatalog" }, ["hcatalog", "hive"], ["pig/piggybank.jar", "oozie/all.jar"]],
  [{ [FOR_PIG]: "hive" }, { ...USE, [FOR_PIG]: "farm" }, ["hive"], ["oozie/all.jar"]],
  [{ "oozie.launcher.sharelib": "hive", [FOR_PIG]: "farm" }, USE, ["hive"], ["oozie/all.jar"]],
  [{}, { [FOR_PIG]: "farm", [`${FOR_PIG}.exclude`]: ".*/old/.*|.*txt" }, [], ["farm/crops.jar", "oozie/all.jar"]],
])("a pig action with %j, in a job with %j", async (configuration, properties, sets, names) => {
  const shared = await sharedWith({ store: fileStore, home }, "pig", [configuration, properties], expect.unreachable);
  expect(shared).toEqual({ sets, files: names.map((name) => `${home}/share/lib/${name}`) });
});

test("an action finds the files of a library, and is warned of one that is missing", async () => {
  const launcher = "<launcher><sharelib>farm,pgi</sharelib></launcher>";
  const shell = body("shell", `${launcher}<exec>grep</exec><argument>hay</argument><argument>rates.txt</argument>`);
  const { last, stdout } = await runChain(shell, { env });
  expect(last).toMatchObject({ status: "OK" });
  const log = await windrow(["job", "-log", JSON.parse(stdout).id], { env });
  expect(log.stdout).toContain('The share lib has no "pgi", which this shell action asks for. Did you mean "pig"?');
});

test("admin -shareliblist gives the names, or the files of those that match", async () => {
  const list = async (...args) => (await windrow(["admin", "-shareliblist", ...args], { env })).stdout.split("\n");
  expect(await list()).toEqual(expect.arrayContaining(["[Available ShareLib]", "farm", "hcatalog", "hive", "pig"]));
  const lines = await list("pi*");
  expect(lines.filter((line) => /^\w/.test(line))).toEqual(["pig"]);
  expect(lines).toContainEqual(expect.stringMatching(/^\t.*\/pig-0\.18\.0\.jar$/));
  expect(lines).toContain(`\t${home}/share/lib/pig/piggybank.jar`);
  expect((await windrow(["admin", "-shareliblist", "(a"], { env })).stderr).toContain("E0302");
});

test("a function that has no Java says how to fill the bucket", async () => {
  vi.stubEnv("AWS_LAMBDA_FUNCTION_NAME", "step");
  onTestFinished(() => void vi.unstubAllEnvs());
  const empty = { store: { stat: async () => undefined }, home: "s3://bucket/_windrow" };
  await expect(shareLib(empty, "hive")).rejects.toThrow("windrow admin -sharelibupdate");
});
