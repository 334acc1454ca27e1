import { relative } from "node:path";
import { expect, test } from "vitest";
import { Refusal } from "../../lib/errors.ts";
import { escapePath, splitPathList } from "../../lib/formats/globs.ts";
import { listInputs } from "../../lib/formats/listing.ts";
import { folderWith } from "../support/folders.ts";
import { contextWith } from "./reading.ts";

const ODD = "odd/a,b {c,d} [e]*?\\,${f}";
const names = ["in/a1", "in/a2", "in/b1", "in/_SUCCESS", "in/.a1.crc", "in/x_$folder$", "in/_logs/l", "_h/f", ODD];
const folder = folderWith(Object.fromEntries([...names, "deep/f", "deep/sub/g", "v[1]/f"].map((name) => [name, "x"])));

async function listed(patterns, properties) {
  const paths = patterns.map((pattern) => `${folder}/${pattern}`);
  return (await listInputs(paths, contextWith(properties))).map(({ path }) => relative(folder, path));
}

test.each([
  ["in", ["in/a1", "in/a2", "in/b1"]],
  ["in/*", ["in/a1", "in/a2", "in/b1"]],
  ["in/?1", ["in/a1", "in/b1"]],
  ["in/[a-a]2", ["in/a2"]],
  ["in/[^a]1", ["in/b1"]],
  ["in/[!a]1", ["in/b1"]],
  ["in/{b1,a{1,9}}", ["in/a1", "in/b1"]],
  ["{in/a1,deep/f}", ["deep/f", "in/a1"]],
  ["*/f", ["_h/f", "deep/f", "v[1]/f"]],
  ["v\\[1\\]", ["v[1]/f"]],
  ["v[1]/*", ["v[1]/f"]],
])("%s lists what Hadoop would", async (pattern, expected) => {
  expect(await listed([pattern])).toEqual(expected);
});

test("a path given twice is read twice", async () => {
  expect(await listed(["in/a1", "in/a1"])).toEqual(["in/a1", "in/a1"]);
});

test.each([
  ["missing", /Input path does not exist: .*missing$/],
  ["in/_SUCCESS", /Input path does not exist: .* hidden/],
  ["in/z*", /matches 0 files/],
  ["in/[a", /not a valid pattern/],
  ["in/{a", /not a valid pattern/],
  ["deep", /Not a file: .*deep\/sub.*input.dir.recursive/],
])("%s is refused", async (pattern, message) => {
  await expect(listed([pattern])).rejects.toThrow(message);
  await expect(listed([pattern])).rejects.toBeInstanceOf(Refusal);
});

test("folders inside an input are read or skipped when the job says which", async () => {
  const prefix = "mapreduce.input.fileinputformat.input.dir.";
  expect(await listed(["deep"], { [`${prefix}recursive`]: "true" })).toEqual(["deep/f", "deep/sub/g"]);
  expect(await listed(["deep"], { [`${prefix}nonrecursive.ignore.subdirs`]: "true" })).toEqual(["deep/f"]);
});

test("a comma list is not divided inside braces or at an escaped comma", () => {
  expect(splitPathList("/a,/b/{x,y},/c\\,d,/{e\\,f},")).toEqual(["/a", "/b/{x,y}", "/c,d", "/{e,f}"]);
});

test("an escaped path survives the list and the glob", async () => {
  expect(await listed(splitPathList(`${escapePath(ODD)},in/a1`))).toEqual([ODD, "in/a1"]);
});
