import { describe, expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { hasJava } from "../support/java.ts";

test.each([
  [[], "Give a script"],
  [["-x", "tez", "-f", "a.pig"], "Pig cannot run on tez"],
])("pig %j is refused", async (args, message) => {
  expect(await windrow(["pig", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

describe.skipIf(!hasJava)("windrow pig", () => {
  test("runs a file with parameters, from the working folder", async () => {
    const script = "a = LOAD 'in' AS (crop, bales:int); b = FILTER a BY bales > $LEAST; STORE b INTO 'out';";
    const cwd = folderWith({ in: "hay\t3\nrye\t1\n", "a.pig": script });
    const { stdout } = await windrow(["pig", "-param", "LEAST=2", "-f", "a.pig", "--json"], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({ status: "SUCCEEDED", actions: [{ status: "OK" }] });
    expect(filesIn(cwd)["out/part-m-00000"]).toBe("hay\t3\n");
  });

  test("gives Pig's message for statements that are wrong", async () => {
    const { status, stderr } = await windrow(["pig", "-e", "a = LAOD 'in';"], { cwd: folderWith() });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/ERROR 1200: <line 1, column \d+>/);
  });
});
