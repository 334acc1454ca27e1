import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { init } from "../../lib/cli/init/index.ts";
import { filesIn, folderWith } from "../support/folders.ts";

vi.spyOn(console, "error").mockImplementation(() => {});

test("a project that is there keeps its own files, scripts and versions", async () => {
  const own = { name: "mine", scripts: { test: "vitest" }, dependencies: { windrow: "1.0.0", tsx: "4.0.0" } };
  const folder = folderWith({ "package.json": JSON.stringify(own), "README.md": "mine" });
  await init(folder);
  const files = filesIn(folder);
  const manifest = JSON.parse(files["package.json"]);
  expect(manifest).toMatchObject(own);
  expect(Object.keys(manifest.devDependencies)).toEqual([
    "@types/node",
    "aws-cdk",
    "aws-cdk-lib",
    "constructs",
    "typescript",
  ]);
  expect(files).toMatchObject({ "README.md": "mine", ".gitignore": expect.stringContaining("cdk.out") });
  expect(existsSync(join(folder, "vendor"))).toBe(false);
});

test.each([
  [{ "job.ts": "mine" }, "", "already has job.ts"],
  [{ "package.json": "{" }, "", "not a valid package.json"],
  [{ notes: "mine" }, "notes", "is a file"],
])("%j is refused, and nothing is written", async (files, name, message) => {
  const folder = folderWith(files);
  await expect(init(join(folder, name))).rejects.toMatchObject({
    name: "Refusal",
    message: expect.stringContaining(message),
  });
  expect(filesIn(folder)).toEqual(files);
});
