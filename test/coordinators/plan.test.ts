import { expect, test } from "vitest";
import { openCoordinator } from "../../lib/coordinators/open.ts";
import { plan } from "../../lib/coordinators/plan.ts";
import { isFinished, withEndedTallied } from "../../lib/coordinators/status.ts";
import { dataIn, dataset, hour, submit, waitingFor } from "../support/coordinators.ts";

test("a year of hourly catch-up is planned in order, a few actions at a time, within its concurrency", async () => {
  const body = waitingFor(dataset("logs"), dataIn("logs", "current(-2)", "current(0)"));
  const { engine, id } = await submit({ end: "2020-12-31T00:00Z", body, controls: { concurrency: 4 } });
  const { coordinator, folder } = await openCoordinator(engine, id);
  const situation = { id, coordinator, now: hour(10_000), sources: () => ({ lack: async () => undefined }) };

  const started = [];
  const most = { running: 0, bytes: 0 };
  for (let state = await folder.state(); !isFinished(state); ) {
    state = await plan(situation, state);
    const submitted = state.actions.filter(({ status }) => status === "SUBMITTED");
    started.push(...submitted.map(({ nominal }) => nominal));
    most.running = Math.max(most.running, state.actions.filter(({ run }) => run).length);
    most.bytes = Math.max(most.bytes, JSON.stringify(state).length);

    // All but the newest finish.
    const stillRunning = submitted.at(-1);
    const advanced = (action) => ({ ...action, status: action === stillRunning ? "RUNNING" : "SUCCEEDED" });
    state = withEndedTallied({ ...state, actions: state.actions.map((each) => (each.run ? advanced(each) : each)) });
  }

  expect(started).toEqual(Array.from({ length: 8760 }, (_, index) => hour(index)));
  expect(most.running).toBe(4);
  expect(most.bytes).toBeLessThan(8192);
});
