import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { UserError } from "../../lib/errors.ts";
import { listInputs } from "../../lib/formats/listing.ts";
import { copyFile } from "../../lib/store/copy.ts";
import { fileStore } from "../../lib/store/files.ts";
import { openStore } from "../../lib/store/open.ts";
import { contextWith } from "../formats/reading.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { conformance } from "./conformance.ts";

conformance(openStore, folderWith);

describe.each([
  ["is a link to nothing", (path) => symlinkSync("nowhere", path)],
  ["is a link that leads round", (path) => symlinkSync(basename(path), path)],
  ["is a pipe", (path) => execFileSync("mkfifo", [path])],
  ["is not UTF-8", (path) => writeFileSync(Buffer.from(`${path}\xe9`, "latin1"), "text")],
])("something that %s", (flaw, make) => {
  const folder = folderWith({ "good.txt": "text" });
  for (const name of ["odd", ".hidden"]) make(join(folder, name));

  test("is never read or copied as if it were empty, or were not there", async () => {
    const [, odd] = await fileStore.list(folder);
    await expect(listInputs([folder], contextWith())).rejects.toThrow(new RegExp(`/odd.*${flaw}`));
    await expect(copyFile(fileStore, odd, join(folderWith(), "copy"))).rejects.toThrow(flaw);
  });

  test("does not stand in the way of its neighbours", async () => {
    expect(await listInputs([`${folder}/*.txt`], contextWith())).toHaveLength(1);
  });
});

test.each([
  ["file/below", "a file stands where a folder is needed"],
  ["folder", "it is a folder"],
  ["long".repeat(70), "the name is too long"],
])("a path that can never be written is the user's to mend: %#", async (name, reason) => {
  const writing = fileStore.put(join(folderWith({ file: "", "folder/a": "" }), name), Buffer.of());
  await expect(writing).rejects.toThrow(reason);
  await expect(writing).rejects.toBeInstanceOf(UserError);
});

test("a folder is moved to another file system", async ({ skip }) => {
  const from = folderWith({ "a/b": "text" });
  skip(!existsSync("/dev/shm") || statSync("/dev/shm").dev === statSync(from).dev, "need a second file system");
  const other = mkdtempSync("/dev/shm/windrow-");
  onTestFinished(() => rmSync(other, { recursive: true }));
  await fileStore.move(from, join(other, "to"));
  expect([existsSync(from), filesIn(other)]).toEqual([false, { "to/a/b": "text" }]);
});
