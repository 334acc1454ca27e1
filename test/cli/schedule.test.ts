/** @module-tag slow */
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { runWorkflow } from "../../lib/cli/run-workflow.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { fileStore } from "../../lib/store/files.ts";
import { startWindrow, windrow } from "../support/command.ts";
import { coordinatorXml, dataIn, dataset, EXAMPLE_REPORTS, NO_OP, waitingFor } from "../support/coordinators.ts";
import { filesIn, folderWith, project, shared } from "../support/folders.ts";
import { fetchedJar } from "../support/hadoop.ts";
import { needs, SHARED } from "../support/needs.ts";

async function runJson(...args) {
  const { status, stdout, stderr } = await windrow(["run", ...args, "--json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const succeededAt = (...times) => times.map((nominalTime) => ({ nominalTime, status: "SUCCEEDED" }));

test("the example reports on each hour that had requests", async () => {
  const root = folderWith();
  const example = join(project, "examples/coordinator");
  cpSync(join(example, "logs"), join(root, "logs"), { recursive: true });
  expect(await runJson(example, "--root", root)).toMatchObject({
    id: expect.stringMatching(/-C$/),
    name: "hourly-traffic",
    status: "SUCCEEDED",
    actions: succeededAt("2024-03-01T01:00Z", "2024-03-01T02:00Z", "2024-03-01T03:00Z"),
  });
  expect(filesIn(join(root, "output"))).toEqual(EXAMPLE_REPORTS);
});

const waitingApp = (more) =>
  folderWith({
    "coordinator.xml": coordinatorXml({ body: waitingFor(dataset("logs"), dataIn("logs")), ...more }),
    "workflow.xml": NO_OP,
  });

test("a run says what it waits for, goes on when that comes, and is killed by Ctrl-C", async () => {
  const app = waitingApp();
  const { child, finished } = startWindrow(["run", app, "--json"]);
  let said = "";
  child.stderr.on("data", (chunk) => (said += chunk));
  const hear = (text) => vi.waitFor(() => expect(said).toContain(text), { timeout: 60_000 });

  await hear(`test@2 2020-01-01T01:00Z: WAITING for\n  ${app}/logs/01/_SUCCESS`);
  await fileStore.put(`${app}/logs/01/_SUCCESS`, Buffer.alloc(0));
  await hear("test@2 2020-01-01T01:00Z: SUCCEEDED");
  child.kill("SIGINT");

  const { status, stdout } = await finished;
  const actions = ["KILLED", "SUCCEEDED", "KILLED"].map((each) => ({ status: each }));
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { status: "KILLED", actions }]);
});

test("--dry-run lists a year of nominal times with their inputs, and records nothing", async () => {
  const app = waitingApp({ end: "2020-12-31T00:00Z" });
  await fileStore.put(`${app}/logs/23/_SUCCESS`, Buffer.alloc(0));
  const home = folderWith();
  const { stdout } = await windrow(["run", app, "--dry-run", "--json"], { env: { WINDROW_HOME: home } });

  const { actions } = JSON.parse(stdout);
  expect(actions).toHaveLength(8760);
  expect([actions[0], actions.at(-1)]).toMatchObject([
    { nominalTime: "2020-01-01T00:00Z", status: "WAITING", missing: [`${app}/logs/00/_SUCCESS`] },
    { nominalTime: "2020-12-30T23:00Z", status: "READY", inputs: { logs: ["/logs/23"] } },
  ]);
  expect(readdirSync(home)).toEqual([]);
});

describe("Oozie's examples run unchanged", needs(SHARED), () => {
  const examples = shared("corpus/oozie/examples");

  /** Lays the examples out as Oozie's instructions do. */
  function install() {
    const root = folderWith();
    cpSync(examples, join(root, "user/ada/examples"), { recursive: true });
    const at = (path) => join(root, "user/ada/examples", path);
    return { at, run: (target) => runHere(at(`apps/${target}`), { root, D: { "user.name": "ada" } }) };
  }

  const engine = new EmbeddedEngine({ workers: 1 });
  afterAll(() => engine.close());
  afterEach(() => vi.restoreAllMocks());

  /** What the command does, but on one engine, so that one JVM serves all the examples. */
  async function runHere(target, options) {
    const [printed] = ["log", "error"].map((stream) => vi.spyOn(console, stream).mockImplementation(() => {}));
    await runWorkflow(engine, target, { ...options, json: true });
    return JSON.parse(printed.mock.lastCall[0]);
  }

  const twoHours = succeededAt("2010-01-01T01:00Z", "2010-01-01T02:00Z");

  test.each(["cron", "cron-schedule"])("%s, from where it lies", async (name) => {
    const times = [0, 1, 2, 3, 4, 5].map((tens) => `2010-01-01T00:${tens}0Z`);
    expect((await runJson(join(examples, "apps", name))).actions).toMatchObject(succeededAt(...times));
  });

  test("sla", async () => {
    const sla = { status: "MISS", events: ["START_MISS", "DURATION_MET", "END_MISS"] };
    expect((await install().run("sla")).actions).toMatchObject(twoHours.map((action) => ({ ...action, sla })));
  });

  test.each([
    ["aggregator/job-with-offset.properties", "aggregator", "aggregator/aggregatedLogs", twoHours],
    ["coord-input-logic", "coord-input-logic", "inputLogic", twoHours],
    ["bundle", "aggregator", "aggregator/aggregatedLogs", [{ name: "coord-1", actions: twoHours }]],
  ])("%s", needs("java", "mvn"), async (target, app, output, actions) => {
    const { at, run } = install();
    cpSync(fetchedJar("oozie-examples"), at(`apps/${app}/lib/oozie-examples.jar`));
    expect((await run(target)).actions).toMatchObject(actions);

    // The job passes each line through, behind its offset.
    const linesOf = (texts) => texts.flatMap((text) => text.match(/.+/g) ?? []).sort();
    const logs = Object.entries(filesIn(at("input-data/rawLogs"))).flatMap(([path, text]) =>
      /txt$/.test(path) ? text : [],
    );
    const written = Object.values(filesIn(at(`output-data/${output}`))).map((text) => text.replace(/^\d+\t/gm, ""));
    expect(linesOf(written)).toEqual(linesOf(logs));
  });
});
