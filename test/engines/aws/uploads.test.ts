import { expect, test } from "vitest";
import { uploadsIn } from "../../../lib/engines/aws/uploads.ts";
import { resolvePath } from "../../../lib/hadoop/root.ts";

const triggers = [{ prefix: "in/", suffix: "", output: "out/" }];

/** What an event for `key` starts, in a bucket that holds `etags` by key. */
function uploadsFor(etags, object, workflow = "Logs") {
  const entries = Object.entries(etags).map(([key, etag]) => ({ path: `s3://b/${key}`, version: `"${etag}"` }));
  const store = { stat: async (path) => entries.find((entry) => entry.path === path) };
  const event = { time: "2026-01-01T00:00:00Z", detail: { bucket: { name: "b" }, object } };
  return uploadsIn(store, event, triggers, workflow);
}

test.each([
  ["in/a b", "space", "in/a b"],
  ["in/a+b", "space", "in/a b"],
  ["in/a%20b", "space", "in/a b"],
  ["in/a+b", "plus", "in/a+b"],
  ["in/a%2Bb", "plus", "in/a+b"],
  ["in/a%20b", "percent", "in/a%20b"],
  ["in/a%2520b", "percent", "in/a%20b"],
])("an event for %s with the ETag %s is about %s, though its look-alikes exist", async (key, etag, meant) => {
  const uploads = await uploadsFor({ "in/a b": "space", "in/a+b": "plus", "in/a%20b": "percent" }, { key, etag });
  expect(uploads.map(({ paths }) => paths)).toEqual([
    { input: `s3://b/${meant}`, output: `s3://b/${meant.replace("in/", "out/")}` },
  ]);
});

test.each(["in/two//slashes", "in/./dot", "in/[a],${b}"])("the key %s is taken as it stands", async (key) => {
  const [{ paths, mounts }] = await uploadsFor({ [key]: "e" }, { key, etag: "e" });
  const root = { folder: "s3://b", user: "windrow", mounts };
  expect([paths.input, resolvePath(root, paths.input)]).toEqual(["/_mounts/input", `s3://b/${key}`]);
});

test("the event of an object that has since been replaced or deleted starts nothing", async () => {
  expect(await uploadsFor({ "in/a": "new" }, { key: "in/a", etag: "old" })).toEqual([]);
  expect(await uploadsFor({}, { key: "in/a", etag: "old" })).toEqual([]);
});

test("a run's id changes with the upload and the workflow, and with nothing else", async () => {
  const idOf = async (sequencer, workflow) =>
    (await uploadsFor({ "in/a": "e" }, { key: "in/a", etag: "e", sequencer }, workflow))[0].runId;
  expect(await idOf("1")).toBe(await idOf("1"));
  expect(await idOf("1")).not.toBe(await idOf("2"));
  expect(await idOf("1")).not.toBe(await idOf("1", "Other"));
});
