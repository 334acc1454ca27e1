import { once } from "node:events";
import { afterAll, expect, test } from "vitest";
import { EmbeddedEngine } from "../../lib/runs/embedded.ts";
import { QueueGate } from "../../lib/workers/queue-gate.ts";
import { mostAtOnce, queuedJob } from "../support/queues.ts";
import { runToEnd } from "../support/workflows.ts";

const engine = new EmbeddedEngine({ workers: 4 });
afterAll(() => engine.close());

const run = (queue, options) => runToEnd(engine, ...queuedJob(queue, options));

test("jobs in one queue share its cap", async () => {
  const site = { "windrow.queues": "default=4, slow=2" };
  const runs = await Promise.all([run("slow", { site }), run("root.slow", { site })]);
  expect(await mostAtOnce(runs)).toBeLessThanOrEqual(2);
});

test("a job's properties cannot change a server's queues", async () => {
  const options = { site: { "windrow.queues": "slow=1" }, properties: { "windrow.queues": "slow=4" } };
  await expect(run("slow", options)).rejects.toThrow("windrow.queues is a setting of the server");
});

test("a queue that does not exist is refused, unless there are none", async () => {
  const { nodes } = await run("fast", { properties: { "windrow.queues": "slow=1" } });
  expect(nodes.job).toMatchObject({ refused: true, errorMessage: expect.stringContaining('no queue "fast"') });
  expect(await run("fast")).toMatchObject({ status: "SUCCEEDED" });
});

test("a cap that makes no sense is refused at submission", async () => {
  await expect(run("slow", { properties: { "windrow.queues": "slow=0" } })).rejects.toThrow('holds "slow=0"');
});

test("a waiting task that is stopped leaves at once, and takes no place with it", async () => {
  const [gate, queue, stop, never] = [
    new QueueGate(),
    { name: "q", cap: 1 },
    new AbortController(),
    new AbortController(),
  ];
  const finish = new AbortController();
  const first = gate.pass(queue, never.signal, () => once(finish.signal, "abort").then(() => "first"));
  const stopped = gate.pass(queue, stop.signal, async () => "second");
  const third = gate.pass(queue, never.signal, async () => "third");
  stop.abort(new Error("killed"));
  await expect(stopped).rejects.toThrow("killed");
  finish.abort();
  expect(await Promise.all([first, third])).toEqual(["first", "third"]);
});
