import { join } from "node:path";
import { expect, test } from "vitest";
import { dryRunCalls } from "../../../lib/actions/java/dry-run.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { filesIn, folderWith } from "../../support/folders.ts";

test("a driver in a dry run changes nothing outside its staging folder", async () => {
  const files = { "data/a": "a", "data/b": "b" };
  const root = folderWith(files);
  const calls = dryRunCalls(fileStore, (path) => join(root, path), { staging: join(root, "staging"), log() {} });
  const call = async (name, input) => calls[name](input);

  await call("remove", { path: "data/a" });
  expect(await call("list", { path: "data" })).toMatchObject([{ name: "b" }]);
  expect(await call("prepareLocalFile", { path: "staging/job.xml" })).toBe(join(root, "staging/job.xml"));
  const changes = {
    prepareLocalFile: { path: "data/b" },
    write: { path: "c", kept: 0 },
    move: { from: "data", to: "staging/d" },
  };
  for (const [name, input] of Object.entries(changes)) await expect(call(name, input)).rejects.toThrow("no further");
  expect(filesIn(root)).toEqual(files);
});
