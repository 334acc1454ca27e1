import { expect, test } from "vitest";
import { mountPath, resolvePath } from "../../lib/hadoop/root.ts";

const root = { folder: "/data", user: "ann" };

test.each([
  ["hdfs://nn:8020/a//b/./c/../d/", "/data/a/b/d"],
  ["a", "/data/user/ann/a"],
  ["s3a://bucket//a//b/./c/../d/", "s3://bucket/a/b/d"],
  ["s3://bucket/", "s3://bucket"],
])("%s is tidied as Hadoop's Path tidies it", (path, expected) => {
  expect(resolvePath(root, path)).toBe(expected);
});

test.each(["/data/plain é", "s3://bucket/plain é"])("%s needs no mount", (path) => {
  expect(mountPath(root, path, "it")).toEqual({ root, path: path.replace("/data", "") });
});

test.each([
  "/elsewhere",
  "/data/a,b",
  "/data/${a}",
  "/data/[a]",
  "/data/a ",
  "s3://b/a//c",
  "s3://b/./c",
  "s3://b/c/..",
])("%j is mounted, and comes back as it was", (storePath) => {
  const mounted = mountPath(root, storePath, "it");
  expect([mounted.path, resolvePath(mounted.root, mounted.path)]).toEqual(["/_mounts/it", storePath]);
});
