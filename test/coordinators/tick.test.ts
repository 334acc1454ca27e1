import { once } from "node:events";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { idsIn } from "../../lib/coordinators/folder.ts";
import { tick } from "../../lib/coordinators/tick.ts";
import { fileStore } from "../../lib/store/files.ts";
import { RunFolder } from "../../lib/workflows/runs/run-folder.ts";
import { dataIn, dataset, hour, submit, waitingFor } from "../support/coordinators.ts";

const MINUTE = 1 / 60;
const onLogs = waitingFor(dataset("logs"), dataIn("logs"));

test("an action is made when its nominal time comes, and none at the end time", async () => {
  const job = await submit({ controls: { concurrency: 9 } });
  expect(await job.tick(hour(-MINUTE))).toBe("");
  expect(await job.status()).toBe("PREP");
  expect(await job.tick(hour(0))).toBe("RUNNING");
  expect(await job.tick(hour(1 - MINUTE))).toBe("RUNNING");
  expect(await job.tick(hour(50))).toBe("RUNNING RUNNING RUNNING");
  expect(await idsIn(job.engine, "ticking")).toEqual([job.id]);

  for (const number of [1, 2, 3]) await job.finish(number);
  expect(await job.status()).toBe("SUCCEEDED");
  expect(await idsIn(job.engine, "ticking")).toEqual([]);
});

test("a workflow is given the job's properties and the action's configuration", async () => {
  const conf = {
    when: "${coord:formatTime(coord:dateOffset(coord:nominalTime(), -1, 'DAY'), 'yyyyMMdd')}",
    who: "${coord:name()} ${coord:user()} ${coord:actualTime()} ${coord:actionId()}",
  };
  const defaults = "<configuration><property><name>a</name><value>${user.name}!</value></property></configuration>";
  const job = await submit({ conf }, { "coord-config-default.xml": defaults });
  await job.tick(hour(5));
  expect(await job.propertiesOf(1)).toMatchObject({
    a: "u!",
    when: "20191231",
    who: `test u 2020-01-01T05:00Z ${job.id}@1`,
  });
  expect((await new RunFolder(job.engine, await job.runOf(1)).record()).parent).toBe(`${job.id}@1`);
});

test.each([
  ["FIFO", "RUNNING READY READY", 1, "SUCCEEDED RUNNING READY"],
  ["LIFO", "READY READY RUNNING", 3, "READY RUNNING SUCCEEDED"],
  ["LAST_ONLY", "SKIPPED SKIPPED RUNNING", 3, "SKIPPED SKIPPED SUCCEEDED"],
])("%s catches up as %s", async (execution, first, running, second) => {
  const job = await submit({ controls: { execution } });
  expect(await job.tick()).toBe(first);
  expect(await job.finish(running)).toBe(second);
});

test("NONE runs only what is on time", async () => {
  const job = await submit({ controls: { execution: "NONE" } });
  expect(await job.tick(hour(1 + MINUTE))).toBe("SKIPPED RUNNING");
  expect(await job.tick(hour(2))).toBe("SKIPPED RUNNING READY");
  expect(await job.tick(hour(2 + 2 * MINUTE))).toBe("SKIPPED RUNNING SKIPPED");
});

test("one tick skips a long backlog", async () => {
  const job = await submit({ end: "2021-01-01T00:00Z", controls: { execution: "LAST_ONLY" } });
  expect(await job.tick(hour(600))).toBe(`${"SKIPPED ".repeat(600)}RUNNING`);
});

test("an action waits for its input and says for what, while later ones pass it", async () => {
  const job = await submit({ body: onLogs, controls: { throttle: 2 } });
  expect(await job.tick()).toBe("WAITING WAITING");
  expect((await job.actions())[1].missing).toEqual([`${job.folder}/logs/01/_SUCCESS`]);
  await job.put("logs/01/part-0");
  expect(await job.tick()).toBe("WAITING WAITING");
  await job.put("logs/01/_SUCCESS");
  expect(await job.tick()).toBe("WAITING RUNNING WAITING");
});

test.each([
  ["30", 30],
  ["${coord:days(1)}", 1440],
  [undefined, 120],
])("a timeout of %s is %i minutes from when the action was made", async (timeout, minutes) => {
  const job = await submit({ body: onLogs, end: "2020-01-01T01:00Z", controls: timeout ? { timeout } : {} });
  await job.tick(hour(100));
  expect(await job.tick(hour(100) + (minutes - 1) * 60_000)).toBe("WAITING");
  expect(await job.tick(hour(100) + minutes * 60_000)).toBe("TIMEDOUT");
});

test.each([
  ["0", "TIMEDOUT"],
  ["-1", "WAITING"],
])("a timeout of %s leaves an action %s", async (timeout, status) => {
  const job = await submit({ body: onLogs, end: "2020-01-01T01:00Z", controls: { timeout } });
  expect([await job.tick(), await job.tick(hour(1e5))]).toEqual([status, status]);
});

test.each([
  [["SUCCEEDED", "KILLED"], "RUNNING", "DONEWITHERROR"],
  [["KILLED", "KILLED"], "RUNNINGWITHERROR", "KILLED"],
  [["FAILED", "FAILED"], "RUNNINGWITHERROR", "FAILED"],
])("workflows that end %j leave it %s, and then %s", async ([first, second], midway, last) => {
  const job = await submit({ end: "2020-01-01T02:00Z" });
  await job.tick();
  await job.finish(1, first);
  expect(await job.status()).toBe(midway);
  await job.finish(2, second);
  expect(await job.status()).toBe(last);
});

test("an action whose workflow has gone fails, and the next goes on", async () => {
  const job = await submit();
  await fileStore.move(`${job.folder}/workflow.xml`, `${job.folder}/away`);
  expect(await job.tick()).toBe("FAILED READY READY");
  expect((await job.actions())[0].message).toContain("There is no workflow at");
  await fileStore.move(`${job.folder}/away`, `${job.folder}/workflow.xml`);
  expect(await job.tick()).toBe("FAILED RUNNING READY");
});

describe("each nominal time runs exactly once, within the concurrency", () => {
  /** Fails a call now and then, before it takes effect or after. */
  function faultyStore(draw) {
    const faulty =
      (call) =>
      async (...args) => {
        const fate = draw();
        if (fate === 0) throw new Error("injected");
        const result = await call(...args);
        if (fate === 1) throw new Error("injected");
        return result;
      };
    const names = ["get", "list", "put", "create", "remove"];
    return { ...fileStore, ...Object.fromEntries(names.map((name) => [name, faulty(fileStore[name])])) };
  }

  const nominalOf = async (engine, run) =>
    Number((await new RunFolder(engine, run).submission()).properties["oozie.coord.action.nominal_time"]);

  test.each([1, 2])("when ticks race, repeat, lag and die (seed %i)", async (seed) => {
    const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 10_007 });
    let drawn = 0;
    const random = (below) => numbers[drawn++ % numbers.length] % below;
    const job = await submit({ end: "2020-01-01T20:00Z", controls: { concurrency: 3 } });
    const { engine } = job;
    const faulty = { ...engine, store: faultyStore(() => random(50)) };
    const ended = new Set();

    for (let clock = 0; (await job.status()) !== "SUCCEEDED"; clock += random(3)) {
      const ticks = Array.from({ length: random(5) }, () => tick(faulty, job.id, hour(clock - random(2))));
      for (const { reason } of await Promise.allSettled(ticks)) expect(reason?.message ?? "injected").toBe("injected");
      const running = engine.started.filter((run) => !ended.has(run));
      expect(running.length).toBeLessThanOrEqual(3);
      for (const run of running.filter(() => random(2))) {
        ended.add(run);
        await job.end(run);
      }
    }

    const times = await Promise.all(engine.started.map((run) => nominalOf(engine, run)));
    expect(times.toSorted()).toEqual(Array.from({ length: 20 }, (_, index) => hour(index)));
    expect(await fileStore.list(`${engine.home}/runs`)).toHaveLength(20);
  });

  test("when a tick sleeps until the state that it read is long gone", async () => {
    const job = await submit({ end: "2020-01-01T12:00Z" });
    const alarm = new AbortController();
    let sleeper;
    await new Promise((isAsleep) => {
      async function create(path, body) {
        isAsleep();
        if (!alarm.signal.aborted) await once(alarm.signal, "abort");
        return fileStore.create(path, body);
      }
      sleeper = tick({ ...job.engine, store: { ...fileStore, create } }, job.id, hour(99));
    });
    await job.tick();
    for (let number = 1; number <= 12; number++) await job.finish(number);
    expect(await fileStore.stat(`${job.engine.home}/schedules/${job.id}/states/000000000001.json`)).toBeUndefined();

    alarm.abort();
    expect((await sleeper).ended).toBeDefined();
    expect(job.engine.started).toHaveLength(12);
  });
});
