import { join } from "node:path";
import { expect, test } from "vitest";
import { filesIn, folderWith, project } from "../support/folders.ts";
import { bucketFolderWith, onStack } from "../support/stack.ts";

test("--hdfs reads the bucket and this machine, and brings the one file back", async () => {
  const bucketFolder = await bucketFolderWith({ a: "to be or\n" });
  const cwd = folderWith({ "b.txt": "not to be\n" });
  const paths = ["--input", bucketFolder, "--input", "b.txt", "--output", "counts.csv"];
  const run = await onStack(["hog", "--hdfs", join(project, "examples/hog/word-count.hog"), ...paths], { cwd });
  expect(run.status, run.stderr).toBe(0);
  expect(filesIn(cwd)).toEqual({ "b.txt": "not to be\n", "counts.csv": "be, 2\nnot, 1\nor, 1\nto, 2\n" });
});
