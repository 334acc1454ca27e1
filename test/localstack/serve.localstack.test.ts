import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/folders.ts";
import { startLocalStack } from "../support/localstack.ts";
import { skippedIf } from "../support/needs.ts";
import { createFunction, EVALUATOR, isAlive } from "./lambda.ts";

test.each([
  ["SIGINT", 0],
  ["SIGKILL", null],
])("%s in the middle of an invocation leaves no process and no file behind", async (signal, status) => {
  const [temporary, notes] = [folderWith(), join(folderWith(), "pids")];
  const { variables, stop } = await startLocalStack({ TMPDIR: temporary });
  onTestFinished(() => stop());
  const { invoke } = await createFunction({ files: EVALUATOR }, variables.AWS_ENDPOINT_URL);
  const code = `
    const { pid } = require("child_process").spawn("sleep", ["600"], { detached: true });
    require("fs").writeFileSync(${JSON.stringify(notes)}, JSON.stringify([process.ppid, process.pid, pid]));
    await new Promise(() => {})`;
  const invocation = invoke({ code }).catch(() => {});
  const pids = JSON.parse(await vi.waitUntil(() => existsSync(notes) && readFileSync(notes, "utf8"), 120_000));
  expect(pids.filter(isAlive)).toHaveLength(3);

  expect(await stop(signal)).toBe(status);
  await invocation;
  await expect.poll(() => [...pids.filter(isAlive), ...readdirSync(temporary)], { timeout: 60_000 }).toEqual([]);
});

// On Linux all of 127.0.0.0/8 is this machine, and a server that listens on every interface answers on all of it.
test("it listens on 127.0.0.1 alone", skippedIf(process.platform !== "linux", "read Linux's /proc"), async () => {
  const health = `${process.env.AWS_ENDPOINT_URL}/_localstack/health`;
  expect((await fetch(health)).status).toBe(200);
  await expect(fetch(health.replace("127.0.0.1", "127.0.0.2"))).rejects.toMatchObject({
    cause: { code: "ECONNREFUSED" },
  });
});
