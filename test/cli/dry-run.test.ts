import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { costOf } from "../../lib/mapreduce/plan/cost.ts";
import { windrow } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { SPLIT_SIZE } from "../support/jobs.ts";

const RUN = ["run", "job.js", "--input", "in", "--output", "out", "--reducers", "2", "-D", `${SPLIT_SIZE}=40`];
const newFolder = () => folderWith({ in: "123456789\n".repeat(10), "job.js": "export default {}" });

test("--dry-run gives the splits and the tasks that the run then has, and writes nothing", async () => {
  const cwd = newFolder();
  const planned = JSON.parse((await windrow([...RUN, "--dry-run", "--json"], { cwd })).stdout);
  expect(planned.actions[0].splits.map(({ start, length }) => [start, length])).toEqual([
    [0, 40],
    [40, 40],
    [80, 20],
  ]);
  expect(readdirSync(cwd)).toEqual(["in", "job.js"]);

  const { stdout, stderr } = await windrow([...RUN, "--max-cost", "1", "--json"], { cwd });
  const { tasks, transitions } = planned.usage;
  expect(JSON.parse(stdout).usage).toMatchObject({ tasks, transitions });
  expect(stderr).toMatch(/Used 5 tasks, 0 S3 requests, [\d.]+ GB-seconds, \d+ transitions: \$0\.000\d+/);
});

test("--max-cost refuses a job that would cost more", async () => {
  const cwd = newFolder();
  const { status, stderr } = await windrow([...RUN, "--max-cost", "0.00001"], { cwd });
  expect([status, existsSync(join(cwd, "out"))]).toEqual([2, false]);
  expect(stderr).toMatch(
    /^windrow: This is modelled to cost \$0\.000\d+ on AWS, which is above --max-cost 0\.00001\.\n$/,
  );
});

test("the prices are AWS's: a 1,000 by 1,000 shuffle through one object a mapper is 41 cents of requests", () => {
  const cost = costOf({ tasks: 1e6, seconds: 0, gigabyteSeconds: 60_000, reads: 1e6, writes: 1000, transitions: 1000 });
  expect(cost).toMatchObject({
    requests: expect.closeTo(0.405, 6),
    lambda: expect.closeTo(1.2, 4),
    transitions: 0.025,
  });
});
