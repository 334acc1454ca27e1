// npm run bench:list: with 10,000 runs stored, a server should list them in 200 ms.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { concurrently, range } from "../lib/concurrently.ts";
import { builtFile } from "../lib/installation.ts";
import { fileStore } from "../lib/store/files.ts";
import { actionSubmission } from "../lib/workflows/application/submission.ts";
import { newRunId } from "../lib/workflows/runs/ids.ts";
import { RunFolder } from "../lib/workflows/runs/run-folder.ts";
import { folder, median } from "./measure.ts";

const RUNS = 10_000;
const REQUESTS = 20;
const LIMIT_MILLISECONDS = 200;

const QUERIES = {
  "first page": "",
  "last page": `offset=${RUNS - 49}`,
  filtered: "filter=status=KILLED;user=user-3",
  "by last change": "filter=sortby=lastModifiedTime",
  "1,000 at once": "len=1000",
};

const home = join(folder, "run-list");

function recordRun(number) {
  const [id, time] = [newRunId(), Date.now() - (RUNS - number) * 1000];
  const [name, user, status] = [`app-${number % 50}`, `user-${number % 7}`, number % 10 ? "SUCCEEDED" : "KILLED"];
  const record = { id, name, user, status, rerun: 0, created: time, started: time, ended: time + 500 };
  const submission = actionSubmission({ name, properties: {} }, { folder: "/", user });
  return new RunFolder({ store: fileStore, home }, id).create(record, submission);
}

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { result, milliseconds: performance.now() - started };
}

rmSync(home, { recursive: true, force: true });
await concurrently(range(RUNS), 16, recordRun);
const server = spawn(process.execPath, [builtFile("windrow.cjs"), "serve", "--port", "0"], {
  env: { ...process.env, WINDROW_HOME: home },
  stdio: ["ignore", "pipe", "inherit"],
});
try {
  const ready = await timed(() => once(server.stdout, "data"));
  const [url] = String(ready.result).match(/http\S+/);
  console.log(`ready after ${(ready.milliseconds / 1000).toFixed(1)} s`);
  await fetch(`${url}/versions`);

  for (const [name, query] of Object.entries(QUERIES)) {
    const times = [];
    for (const number of range(REQUESTS)) {
      // Another process adds a run before each request, so no answer can be the last one over again.
      await recordRun(RUNS + number);
      const { result, milliseconds } = await timed(async () => (await fetch(`${url}/v2/jobs?${query}`)).json());
      if (result.workflows.length < 50) throw new Error(`${name}: the page is not full.`);
      times.push(milliseconds);
    }
    console.log(`${name}: ${median(times).toFixed(0)} ms, and ${Math.max(...times).toFixed(0)} ms at worst`);
    if (median(times) > LIMIT_MILLISECONDS) process.exitCode = 1;
  }
} finally {
  server.kill();
  await once(server, "exit");
  rmSync(home, { recursive: true });
}
