import { expect, test } from "vitest";
import { planSplits } from "../../lib/formats/plan.ts";
import { contextWith } from "./reading.ts";

const MB = 1 << 20;
const MIN = "mapreduce.input.fileinputformat.split.minsize";
const MAX = "mapreduce.input.fileinputformat.split.maxsize";

/** Each task as "name:start+length …". */
async function tasksOf(sizes, api, properties = {}) {
  const files = Object.entries(sizes).map(([path, size]) => ({ path, size, version: "1" }));
  const tasks = await planSplits(files, { api, blockSize: 128 * MB }, contextWith(properties));
  return tasks.map((splits) => splits.map(({ path, start, end }) => `${path}:${start}+${end - start}`).join(" "));
}

test("each file is cut by itself, at the size of a block", async () => {
  expect(await tasksOf({ a: 200 * MB, b: 50 * MB }, "new")).toEqual([
    `a:0+${128 * MB}`,
    `a:${128 * MB}+${72 * MB}`,
    `b:0+${50 * MB}`,
  ]);
});

test("the least size beats the most, and a short tail joins the last split", async () => {
  expect(await tasksOf({ a: 311349250 }, "new", { [MIN]: "301349250", [MAX]: "10000" })).toEqual(["a:0+311349250"]);
  expect(await tasksOf({ a: 110 }, "new", { [MAX]: "100" })).toEqual(["a:0+110"]);
  expect(await tasksOf({ a: 111 }, "new", { [MAX]: "100" })).toEqual(["a:0+100", "a:100+11"]);
});

test("the old API aims at a number of maps, and ignores the most size", async () => {
  expect(await tasksOf({ a: 12 }, "old", { [MAX]: "1" })).toEqual(["a:0+6", "a:6+6"]);
  expect(await tasksOf({ a: 12 }, "old", { "mapred.map.tasks": "3" })).toEqual(["a:0+4", "a:4+4", "a:8+4"]);
  expect(await tasksOf({ a: 12 }, "old", { [MIN]: "12" })).toEqual(["a:0+12"]);
});

test("tasks are numbered largest first, and an empty or gzipped file gets one", async () => {
  expect(await tasksOf({ a: 0, b: 5, "c.GZ": 50, d: 5 }, "new", { [MAX]: "10" })).toEqual([
    "c.GZ:0+50",
    "b:0+5",
    "d:0+5",
    "a:0+0",
  ]);
});

test("CombineText gives a task files until it has the most size, or else all of them", async () => {
  const combine = { "mapreduce.job.inputformat.class": "org.apache.hadoop.mapreduce.lib.input.CombineTextInputFormat" };
  const sizes = { a: 4, b: 4, c: 4, d: 4 };
  expect(await tasksOf(sizes, "new", combine)).toEqual(["a:0+4 b:0+4 c:0+4 d:0+4"]);
  expect(await tasksOf(sizes, "new", { ...combine, [MAX]: "10" })).toEqual(["a:0+4 b:0+4 c:0+4", "d:0+4"]);
});

test("an unknown format, and a plan of over a million splits, are refused", async () => {
  await expect(tasksOf({ a: 1 }, "old", { "mapred.input.format.class": "my.Format" })).rejects.toThrow(
    "no input format my.Format",
  );
  await expect(tasksOf({ a: 1e12 }, "new", { [MAX]: "1" })).rejects.toThrow("more than 1,000,000 splits");
});
