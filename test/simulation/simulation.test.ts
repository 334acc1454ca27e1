/** @module-tag slow */
import { describe, expect, test } from "vitest";
import { range } from "../../lib/concurrently.ts";
import { conformance } from "../store/conformance.ts";
import { SPLIT_SIZE } from "../support/jobs.ts";
import { MODEL_JOBS } from "../support/model.ts";
import { MemoryStore } from "./memory-store.ts";
import { play, randomScript } from "./story.ts";
import { FAULTS } from "./world.ts";

const SEEDS = Number(process.env.WINDROW_SEEDS ?? 1000);

const SMALL_JOB = {
  seed: 0,
  job: MODEL_JOBS.joinByFolding,
  texts: ["a b\nb c\nc a\nb\n"],
  reducers: 2,
  properties: { [SPLIT_SIZE]: "7" },
  faultAt: () => undefined,
  doubling: 0,
  stoppingEarly: 0,
};

const playSeed = (seed, sabotage) =>
  play(randomScript(seed), sabotage).catch((error) => {
    throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
  });

describe("the simulation's store keeps the store's contract", () =>
  conformance(
    () => new MemoryStore(),
    () => "/folder",
  ));

test.each(FAULTS)("a job survives this at every single store call: %s", async (fault) => {
  const { steps } = await play(SMALL_JOB);
  expect(steps).toBeGreaterThan(50);
  for (const step of range(steps)) {
    const { results, faults, leftovers } = await play({
      ...SMALL_JOB,
      faultAt: (now) => (now === step ? fault : undefined),
    });
    expect({ step, faults, ...results[0], leftovers }).toMatchObject({ faults: 1, status: "succeeded", leftovers: [] });
  }
});

test("a kill at any store call leaves the whole output or nothing at all", async () => {
  const { steps } = await play(SMALL_JOB);
  const statuses = new Set();
  for (const killAt of range(steps)) {
    const { results, leftovers } = await play({ ...SMALL_JOB, killAt });
    expect({ killAt, leftovers }).toEqual({ killAt, leftovers: [] });
    statuses.add(results[0].status);
  }
  expect([...statuses]).toEqual(["failed", "succeeded"]);
});

test("of two jobs that race for one output, one wins and the other is refused", async () => {
  for (const seed of range(100)) {
    const { results } = await play({ ...SMALL_JOB, seed, hasRival: true });
    const [lost, won] = results.toSorted((a, b) => a.status.localeCompare(b.status));
    expect(won.status).toBe("succeeded");
    expect(lost.message).toMatch(/is being written by|already exists/);
  }
});

test(`under ${SEEDS} random stories of faults, the output is the model's or there is none`, {
  timeout: 0,
}, async () => {
  let succeeded = 0;
  for (const seed of range(SEEDS)) {
    const { results } = await playSeed(seed);
    if (results.some(({ status }) => status === "succeeded")) succeeded++;
  }
  // A fifth of the stories kill their job. Failing all of them would be safe, but of no use.
  expect(succeeded / SEEDS).toBeGreaterThan(0.75);
});

const changed = (store, methods) => new Proxy(store, { get: (_, name) => methods[name] ?? store[name]?.bind(store) });

const BROKEN_COMMITS = {
  "tasks publish their own files": (store) =>
    changed(store, {
      async writePending(path, area) {
        const sink = await store.writePending(path, area);
        const close = () => sink.close().then((staged) => store.publish(staged).then(() => staged));
        return { ...sink, close };
      },
    }),
  "the last writer of a manifest or decision wins": (store) =>
    changed(store, { create: (path, body) => store.put(path, body).then(() => "created") }),
  "an abort does not call off the staged files": (store) => changed(store, { discard: async () => {} }),
  "a part is skipped": (store) =>
    changed(store, { publish: async (staged) => (staged.path.endsWith("00001") ? undefined : store.publish(staged)) }),
};

test.each(Object.keys(BROKEN_COMMITS))("the simulation catches a commit in which %s", async (name) => {
  const search = async () => {
    for (const seed of range(1000)) await playSeed(seed, BROKEN_COMMITS[name]);
  };
  await expect(search()).rejects.toThrow(/^Seed \d+: .*(output|_SUCCESS|RECORDS|GROUPS)/);
});
