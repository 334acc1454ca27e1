import { expect, test } from "vitest";
import { judgeTasks } from "../../../lib/server/console/timeline.ts";

const lasting = (lengths) => lengths.map((ended) => ({ started: 0, ended }));
const stragglersOf = (lengths) =>
  judgeTasks(lasting(lengths), new Map()).tasks.flatMap(({ index, isStraggler }) => (isStraggler ? index : []));

test("a straggler is slow both beside its stage and by the clock", () => {
  expect(stragglersOf([1000, 2001, 1000, 2000, 900])).toEqual([1]);
  expect(stragglersOf([10, 10, 400])).toEqual([]);
});

test("a large stage is thinned, but keeps its straggler and its failure", () => {
  const lengths = Array.from({ length: 50_000 }, (_, index) => (index === 12_345 ? 9000 : 1000));
  const { tasks } = judgeTasks(lasting(lengths), new Map([[777, [{ started: 0, ended: 1, message: "no" }]]]));
  expect(tasks.length).toBeLessThan(310);
  expect(tasks.map(({ index }) => index)).toEqual(expect.arrayContaining([0, 777, 12_345]));
});
