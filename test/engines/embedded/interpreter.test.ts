import { once } from "node:events";
import { expect, test } from "vitest";
import { INVOKE } from "../../../lib/asl/asl.ts";
import { interpret } from "../../../lib/engines/embedded/interpreter.ts";

const named = (name) => Object.assign(new Error("on purpose"), { name });
const machineOf = (States) => ({ StartAt: Object.keys(States)[0], States });
const retry = (MaxAttempts, ...ErrorEquals) => ({ ErrorEquals, MaxAttempts, IntervalSeconds: 1, BackoffRate: 1 });
const catchAll = [{ ErrorEquals: ["States.ALL"], ResultPath: "$.error", Next: "caught" }];
const caught = { Type: "Succeed" };

const task = (FunctionName, more = {}) => ({
  Type: "Task",
  Resource: INVOKE,
  Parameters: { FunctionName, Payload: { "input.$": "$" } },
  OutputPath: "$.Payload",
  End: true,
  ...more,
});

function run(States, input, functions, signal = new AbortController().signal) {
  const invoke = async (name, payload, signal) => functions[name](payload.input, signal);
  return interpret(machineOf(States), input, { services: { invoke }, signal });
}

test("each retrier keeps its own count, and the error is caught once the first that matches is spent", async () => {
  const errors = ["A", "B", "A", "B", "B", "never reached"];
  const work = task("f", { Retry: [retry(5, "A"), retry(2, "States.ALL")], Catch: catchAll });
  const f = () => Promise.reject(named(errors.shift()));

  const output = await run({ work, caught }, { kept: 1 }, { f });

  expect(errors).toEqual(["never reached"]);
  expect(output).toMatchObject({ kept: 1, error: { Error: "B" } });
  expect(JSON.parse(output.error.Cause)).toEqual({ errorType: "B", errorMessage: "on purpose" });
});

test("a payload may have 256 KiB, counted in bytes, and States.ALL does not catch one that has more", async () => {
  const states = { work: task("f", { Catch: catchAll }), caught };
  const returning = (text) => run(states, {}, { f: () => text });
  const fits = "é".repeat((256 * 1024 - 2) / 2);

  expect(await returning(fits)).toBe(fits);
  await expect(returning(`${fits}x`)).rejects.toMatchObject({ name: "States.DataLimitExceeded" });
});

test("a path that names nothing fails the execution", async () => {
  const choice = {
    Type: "Choice",
    Choices: [{ Variable: "$.a.b", StringEquals: "", Next: "caught" }],
    Default: "caught",
  };
  await expect(run({ choice, caught }, { a: {} }, {})).rejects.toMatchObject({ name: "States.Runtime" });
});

test("a Map keeps to its concurrency, and gives its results in the order of its items", async () => {
  const map = {
    Type: "Map",
    ItemsPath: "$.items",
    MaxConcurrencyPath: "$.limit",
    ItemSelector: { "item.$": "$$.Map.Item.Value" },
    ItemProcessor: machineOf({ work: task("f") }),
    End: true,
  };
  const running = { now: 0, most: 0 };
  async function f({ item }) {
    running.most = Math.max(running.most, ++running.now);
    await new Promise((resolve) => setTimeout(resolve, item));
    running.now--;
    return item * 2;
  }

  expect(await run({ map }, { items: [9, 1, 5, 2, 7, 3], limit: 3 }, { f })).toEqual([18, 2, 10, 4, 14, 6]);
  expect(running.most).toBe(3);
});

test("a branch that fails stops the others, and no Catch of theirs runs", async () => {
  const calls = [];
  const slow = machineOf({ slow: task("slow", { Catch: catchAll }), caught: task("after") });
  const parallel = { Type: "Parallel", Branches: [slow, machineOf({ bad: task("bad") })], End: true };
  const functions = {
    slow: (_, signal) => once(signal, "abort").then(() => Promise.reject(named("Stopped"))),
    bad: () => Promise.reject(named("Bad")),
    after: () => calls.push("after"),
  };

  await expect(run({ parallel }, {}, functions)).rejects.toMatchObject({ name: "Bad" });
  expect(calls).toEqual([]);
});

test("an execution can be stopped in a Wait", async () => {
  const wait = { Type: "Wait", SecondsPath: "$.seconds", Next: "caught" };
  const running = run({ wait, caught }, { seconds: 3600 }, {}, AbortSignal.timeout(5));
  await expect(running).rejects.toMatchObject({ name: "AbortError" });
});
