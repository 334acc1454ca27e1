// Jobs that a release left under way are carried on by this one. As with records.test.ts, never edit a sample.
//
// The sample holds a workflow that failed, was rerun, and stands at a breakpoint before its last action; a suspended
// coordinator with a pause time, rules for its SLA, one alert sent and a rerun queued; and, as on a stack, a job that an
// upload started and that fills its queue.
import { existsSync, readFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { slaSummaries } from "../../lib/coordinators/sla.ts";
import { supersede } from "../../lib/engines/aws/starter.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { fileStore } from "../../lib/store/files.ts";
import { newRunId } from "../../lib/workflows/runs/ids.ts";
import { RunFolder } from "../../lib/workflows/runs/run-folder.ts";
import { takePlace } from "../../lib/workflows/steps/queue-line.ts";
import { handleOn, hour, stillEngine } from "../support/coordinators.ts";
import { folderWith, project } from "../support/folders.ts";
import { startReceiver } from "../support/receiver.ts";
import { startServer, until } from "../support/server.ts";

const sampleIn = (name) => JSON.parse(readFileSync(join(project, "test/package/released", name), "utf8"));
const sample = sampleIn("under-way-0.1.json");
const [WORKFLOW, COORDINATOR, UPLOADED] = [/runs\/(.*)\/suspended/, /ticking\/(.*)/, /uploads\/.*\/(.*)/].map(
  (pattern) => pattern.exec(Object.keys(sample).join("\n"))[1],
);

async function restored(url = "") {
  const folder = folderWith();
  for (const [path, text] of Object.entries(sample)) {
    const filled = text.replaceAll("@SAMPLE@", folder).replaceAll("@HOST@", hostname()).replaceAll("@URL@", url);
    await fileStore.put(join(folder, path), Buffer.from(filled));
  }
  return { root: join(folder, "root"), home: join(folder, "home") };
}

test("its suspended workflow is resumed from where it stood, and its coordinator keeps what it was told", async () => {
  const { url, paths } = await startReceiver();
  const { root, home } = await restored(url);
  await fileStore.remove(`${home}/runs/${UPLOADED}`);
  const server = await startServer({ root, engine: new EmbeddedEngine({ workers: 1, home }) });
  onTestFinished(server.stop);

  expect(await server.get(`job/${WORKFLOW}`)).toMatchObject({ status: "SUSPENDED", run: 1 });
  await server.put(`job/${WORKFLOW}?action=resume`);
  await server.reaches(WORKFLOW, "SUCCEEDED");
  expect(["done", "inner-ran"].map((name) => existsSync(join(root, name)))).toEqual([true, false]);
  await until(() => expect(paths).toEqual(["/RUNNING", "/SUCCEEDED"]));
  expect((await server.get(`job/${WORKFLOW}?show=auditlog`)).match(/(?<=OPERATION \[)\w+/g)).toEqual([
    "start",
    "rerun",
    "resume",
  ]);

  await fileStore.put(`${root}/in/00/_SUCCESS`, Buffer.alloc(0));
  expect(await server.get(`job/${COORDINATOR}`)).toMatchObject({ status: "SUSPENDED", total: 2 });
  await server.put(`job/${COORDINATOR}?action=resume`);
  await server.reaches(`${COORDINATOR}@1`, "SUCCEEDED");
  expect(await handleOn(server.service.engine, COORDINATOR).propertiesOf(1)).toMatchObject({ colour: "teal" });
  await server.put(`job/${COORDINATOR}?action=change&value=pausetime=`);
  expect((await slaSummaries(server.service.engine, `${COORDINATOR}@3`))[0].sla.expectedEnd).toBe(hour(2.5));
});

test("its alert is not sent again", async () => {
  const { home } = await restored();
  async function noticesOfATick() {
    const sent = [];
    const outbox = {
      settings: { "windrow.events.bus": "bus" },
      send: async (notifications) => sent.push(...notifications),
    };
    await handleOn({ ...stillEngine(), home, outbox }, COORDINATOR).tick();
    return sent.length;
  }
  expect(await noticesOfATick()).toBe(0);
  await fileStore.remove(`${home}/alerts`);
  expect(await noticesOfATick()).toBe(1);
});

test("on a stack, its held state is woken, and its job fills the queue until a later upload ends it", async () => {
  const engine = { ...stillEngine(), home: (await restored()).home };
  expect(await new RunFolder(engine, WORKFLOW).unsuspend()).toEqual([expect.any(String)]);

  const runId = newRunId();
  const ask = () =>
    takePlace(engine, { name: "slow", cap: 2 }, { run: runId, node: "n", job: "j", stage: 0, tasks: 1 });
  expect(await ask()).toBe(false);
  const object = { path: "s3://bucket/uploads/a", version: "2" };
  const store = { ...fileStore, stat: async (path) => (path === object.path ? object : fileStore.stat(path)) };
  await supersede({ ...engine, store }, { runId, object, result: "result" });
  expect(await new RunFolder(engine, UPLOADED).record()).toMatchObject({ status: "KILLED" });
  expect(await ask()).toBe(true);
});

test("the manual names every folder that the samples have", () => {
  const paths = Object.keys({ ...sample, ...sampleIn("records-0.1.json") });
  const folders = new Set(paths.flatMap((path) => /^home(\/\w+\/)/.exec(path)?.[1] ?? []));
  const manual = readFileSync(join(project, "docs/stored-formats.md"), "utf8");
  expect([...folders].filter((folder) => !manual.includes(`HOME${folder}`))).toEqual([]);
});
