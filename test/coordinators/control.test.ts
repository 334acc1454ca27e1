import { describe, expect, test } from "vitest";
import { change, parseChange } from "../../lib/coordinators/change.ts";
import { kill, killActions, remove, resume, start, suspend } from "../../lib/coordinators/control.ts";
import { idsIn } from "../../lib/coordinators/folder.ts";
import { bundleInfo, readAction } from "../../lib/coordinators/info.ts";
import { loadBundle, loadCoordinator } from "../../lib/coordinators/load.ts";
import { ignoreActions, rerunActions, rerunBundle } from "../../lib/coordinators/rerun.ts";
import { submitBundle } from "../../lib/coordinators/submit.ts";
import { tickAll } from "../../lib/coordinators/tick.ts";
import { redefine } from "../../lib/coordinators/update.ts";
import { fileStore } from "../../lib/store/files.ts";
import { readRun } from "../../lib/workflows/runs/control.ts";
import {
  coordinatorXml,
  dataIn,
  dataset,
  handleOn,
  hour,
  NO_OP,
  stillEngine,
  submit,
  waitingFor,
} from "../support/coordinators.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { configuration } from "../support/workflows.ts";

const runStatus = async (job, number) => (await readRun(job.engine, await job.runOf(number))).status;
const changeTo = (job, text) => change(job.engine, job.id, parseChange(text));

async function runAll(job) {
  for (let statuses = await job.tick(); statuses.includes("RUNNING"); ) {
    statuses = await job.finish(statuses.split(" ").indexOf("RUNNING") + 1);
  }
  return job;
}

test("suspending holds the workflows and the schedule, until it is resumed", async () => {
  const job = await submit({ controls: { concurrency: 2 } });
  await job.tick(hour(0));
  await suspend(job.engine, job.id);
  expect([await job.tick(hour(9)), await job.status(), await runStatus(job, 1)]).toEqual(Array(3).fill("SUSPENDED"));
  await resume(job.engine, job.id);
  expect(await runStatus(job, 1)).toBe("RUNNING");
  expect(await job.tick()).toBe("RUNNING RUNNING READY");
});

test("killing ends the workflows and the schedule, which can be taken up again", async () => {
  const job = await submit();
  await job.tick(hour(1));
  await kill(job.engine, job.id);
  expect([await job.status(), await runStatus(job, 1)]).toEqual(["KILLED", "KILLED"]);
  expect(await job.tick(hour(9))).toBe("KILLED KILLED");
  await expect(changeTo(job, "concurrency=2")).rejects.toThrow("E1016");

  await changeTo(job, "status=RUNNING");
  await tickAll(job.engine, hour(9));
  expect(await job.statuses()).toBe("KILLED KILLED RUNNING");
});

test("a kill that races with ticks leaves no workflow running", async () => {
  const job = await submit({ controls: { concurrency: 3 } });
  await Promise.all([job.tick(), job.tick(), kill(job.engine, job.id), job.tick()]);
  await job.tick();
  expect(await job.status()).toBe("KILLED");
  for (const run of job.engine.started) expect((await readRun(job.engine, run)).status).toBe("KILLED");
});

test("killed actions can be ignored, and the coordinator then succeeds", async () => {
  const job = await submit();
  await job.tick();
  expect(await killActions(job.engine, job.id, { actions: "1,3" })).toMatchObject([
    { status: "KILLED" },
    { status: "KILLED" },
  ]);
  expect(await (await runAll(job)).status()).toBe("DONEWITHERROR");
  await expect(ignoreActions(job.engine, job.id, { actions: "1-2" })).rejects.toThrow("Action 2 is SUCCEEDED");
  await ignoreActions(job.engine, job.id, { actions: "1,3" });
  expect([await job.tick(), await job.status()]).toEqual(["IGNORED SUCCEEDED IGNORED", "SUCCEEDED"]);
});

describe("change", () => {
  test("a later end time and a higher concurrency bring a finished coordinator back", async () => {
    const job = await runAll(await submit({ end: "2020-01-01T01:00Z" }));
    await changeTo(job, "endtime=2020-01-01T04:00Z;concurrency=2");
    await tickAll(job.engine, hour(9));
    expect(await job.statuses()).toBe("SUCCEEDED RUNNING RUNNING READY");
  });

  test("a pause takes back the actions that have not begun, until it is lifted", async () => {
    const job = await submit();
    await job.tick();
    await expect(changeTo(job, "pausetime=2020-01-01T00:00Z")).rejects.toThrow(/Action 1 has begun.*E1022/);
    await changeTo(job, "pausetime=2020-01-01T01:00Z");
    expect([await job.finish(1), await job.status()]).toEqual(["SUCCEEDED", "PAUSED"]);
    await changeTo(job, "pausetime=");
    expect(await job.tick()).toBe("SUCCEEDED RUNNING READY");
    await changeTo(job, "endtime=2020-01-01T01:30Z");
    expect([await job.finish(2), await job.status()]).toEqual(["SUCCEEDED SUCCEEDED", "SUCCEEDED"]);
  });

  test.each(["", "endtime=soon", "concurrency=", "colour=red", "status=PAUSED", "constructor=1"])(
    "%j is refused",
    (text) => expect(() => parseChange(text)).toThrow("E1015"),
  );

  test("a new definition runs no action again, and keeps what an operator has changed", async () => {
    const job = await runAll(await submit());
    await changeTo(job, "concurrency=2");
    const xml = coordinatorXml({ end: "2020-01-01T05:00Z", conf: { edition: "second" } });
    const folder = folderWith({ "coordinator.xml": xml, "workflow.xml": NO_OP });
    await redefine(job.engine, job.id, await loadCoordinator(job.engine, folder, { root: { folder, user: "u" } }));
    expect(await job.tick()).toBe("SUCCEEDED SUCCEEDED SUCCEEDED RUNNING RUNNING");
    expect(await job.propertiesOf(4)).toMatchObject({ edition: "second" });
  });
});

describe("rerun", () => {
  const dataOut = (name, more = "") =>
    `<data-out name="${name}" dataset="${name}" ${more}><instance>\${coord:current(0)}</instance></data-out>`;
  const body = `${waitingFor(dataset("in") + dataset("out") + dataset("kept"), dataIn("in", "latest(0)"))}
    <output-events>${dataOut("out")}${dataOut("kept", 'nocleanup="true"')}</output-events>`;
  const files = { "in/00/_SUCCESS": "", "out/00/a": "", "out/01/a": "", "kept/01/a": "" };
  const finished = async () => runAll(await submit({ body, conf: { in: "${coord:dataIn('in')}" } }, files));
  const outputsOf = (job) => Object.keys(filesIn(job.folder)).filter((path) => path.endsWith("/a"));

  test("deletes the action's output, and runs a new workflow on the same input", async () => {
    const job = await finished();
    const former = await job.runOf(2);
    await job.put("in/03/_SUCCESS");
    await rerunActions(job.engine, job.id, { actions: "2" }, { properties: { extra: "yes" } });
    expect([await job.statuses(), await job.status()]).toEqual(["SUCCEEDED WAITING SUCCEEDED", "RUNNING"]);
    expect(outputsOf(job)).toEqual(["kept/01/a", "out/00/a"]);

    await tickAll(job.engine, hour(100));
    expect(await job.runOf(2)).not.toBe(former);
    expect(await job.propertiesOf(2)).toMatchObject({ in: "/in/00", extra: "yes" });
    await job.finish(2, "FAILED");
    await job.tick();
    expect(await readAction(job.engine, `${job.id}@2`)).toMatchObject({ status: "FAILED" });
    expect(await job.status()).toBe("DONEWITHERROR");
  });

  test("by dates, with refresh and no clean-up, looks for the input again and keeps the output", async () => {
    const job = await finished();
    await job.put("in/03/_SUCCESS");
    const dates = "2019-06-01T00:00Z::2020-01-01T01:00Z";
    await rerunActions(job.engine, job.id, { dates }, { refresh: true, noCleanup: true });
    expect(await job.tick()).toBe("RUNNING READY SUCCEEDED");
    expect(await job.propertiesOf(1)).toMatchObject({ in: "/in/03" });
    expect(outputsOf(job)).toHaveLength(3);
  });

  test("of what failed takes the same workflow up again, and keeps the output", async () => {
    const job = await submit({ body }, files);
    await job.tick();
    await job.finish(1, "KILLED");
    const run = await job.runOf(1);
    await rerunActions(job.engine, job.id, { actions: "1" }, { failed: true });
    expect(await job.finish(2)).toBe("RUNNING SUCCEEDED READY");
    expect(await readRun(job.engine, await job.runOf(1))).toMatchObject({ id: run, rerun: 1, status: "RUNNING" });
    expect(outputsOf(job)).toHaveLength(3);
  });

  test.each([
    [{ actions: "1-2" }, "Action 2 of"],
    [{ actions: "7" }, "no such action"],
    [{ actions: "2-1" }, "not a range"],
    [{ actions: "one" }, "not the number"],
    [{ dates: "yesterday" }, "not a time"],
  ])("%j is refused, and deletes nothing", async (selection, message) => {
    const job = await submit({ body }, files);
    await job.tick();
    await job.finish(1);
    await expect(rerunActions(job.engine, job.id, selection)).rejects.toThrow(message);
    expect(outputsOf(job)).toHaveLength(3);
  });
});

describe("a bundle", () => {
  async function submitted() {
    const member = (name, more = "") =>
      `<coordinator name="${name}" ${more}><app-path>/hourly</app-path>${configuration({ who: `${name}\${mark}` })}</coordinator>`;
    const folder = folderWith({
      "bundle.xml": `<bundle-app xmlns="uri:oozie:bundle:0.2" name="both">
        <controls><kick-off-time>2020-01-02T00:00Z</kick-off-time></controls>
        ${member("a", 'critical="true"')}${member("b")}${member("off", 'enabled="${mark == 0}"')}
      </bundle-app>`,
      "hourly/coordinator.xml": coordinatorXml({ end: "2020-01-01T01:00Z" }),
      "hourly/workflow.xml": NO_OP,
    });
    const engine = stillEngine();
    const warnings = [];
    const options = { root: { folder, user: "u" }, properties: { mark: "1" }, warn: (each) => warnings.push(each) };
    const id = await submitBundle(engine, await loadBundle(engine, folder, options));
    expect(warnings).toMatchObject([{ line: 3, message: expect.stringContaining("critical has no effect") }]);
    const members = (await bundleInfo(engine, id)).coordinators.map((each) => handleOn(engine, each.id));
    const statusAt = async (time) => (await tickAll(engine, time)) && (await bundleInfo(engine, id)).status;
    return { engine, id, members, statusAt };
  }

  test("starts its enabled coordinators at its kick-off time, and stands as they do", async () => {
    const { engine, id, members, statusAt } = await submitted();
    expect([await statusAt(hour(23)), await statusAt(hour(24))]).toEqual(["PREP", "RUNNING"]);
    expect(await Promise.all(members.map((each) => each.propertiesOf(1)))).toMatchObject([
      { who: "a1" },
      { who: "b1" },
    ]);
    await members[0].finish(1, "KILLED");
    expect(await statusAt(hour(25))).toBe("RUNNINGWITHERROR");
    await members[1].finish(1);
    expect(await statusAt(hour(25))).toBe("DONEWITHERROR");

    await rerunBundle(engine, id, { coordinators: ["a"] });
    expect(await statusAt(hour(26))).toBe("RUNNING");
    await members[0].finish(1);
    expect(await statusAt(hour(26))).toBe("SUCCEEDED");
  });

  test("passes what an operator does to all its coordinators", async () => {
    const { engine, id, statusAt } = await submitted();
    await start(engine, id);
    expect(await statusAt(hour(1))).toBe("RUNNING");
    await suspend(engine, id);
    expect(await statusAt(hour(1))).toBe("SUSPENDED");
    expect(await remove(engine, id)).toBe(false);
    await kill(engine, id);
    expect(await statusAt(hour(1))).toBe("KILLED");
    expect(await remove(engine, id)).toBe(true);
    expect(await idsIn(engine, "schedules")).toEqual([]);
    expect(await fileStore.list(`${engine.home}/runs`)).toHaveLength(2);
  });
});
