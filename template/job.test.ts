import assert from "node:assert/strict";
import { test } from "node:test";
import { runJob } from "windrow/testing";
import job from "./job.ts";

test("counts words, whatever their case", async () => {
  const { lines } = await runJob(job, ["Make hay,", "make haste."]);
  assert.deepEqual(lines, ["haste\t1", "hay\t1", "make\t2"]);
});
