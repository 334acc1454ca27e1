// Interprets a state machine in this process, as Step Functions would. Only its retries differ: they never pause.

import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import {
  INVOKE,
  type Json,
  type MapState,
  type ParallelState,
  type Retrier,
  type State,
  type StateMachine,
  type TaskState,
} from "../../asl/asl.ts";
import { concurrently } from "../../concurrently.ts";
import { messageOf } from "../../errors.ts";
import { fill, placeResult, StateError, select, selectNumber, transmit } from "./data.ts";

/** What a machine calls. Each call should end soon after its signal aborts: the runner waits for it. */
export interface Services {
  invoke(functionName: string, payload: Json, signal: AbortSignal): Promise<unknown>;
  /** Resolves when `token` is sent back. */
  awaitToken(token: string, signal: AbortSignal): Promise<void>;
  readItems(bucket: string, key: string): Promise<Json[]>;
}

interface Execution {
  services: Services;
  signal: AbortSignal;
}

type Outcome = { output: Json; next?: string };
type WorkState = TaskState | MapState | ParallelState;

/** Gives the machine's output. Throws a StateError if it fails, and the signal's reason if it is stopped. */
export async function interpret(machine: StateMachine, input: Json, execution: Execution): Promise<Json> {
  let outcome: Outcome = { output: input, next: machine.StartAt };
  while (outcome.next !== undefined) {
    execution.signal.throwIfAborted();
    const state = machine.States[outcome.next];
    if (!state) throw new StateError("States.Runtime", `There is no state "${outcome.next}".`);
    outcome = await runState(state, outcome.output, execution);
  }
  return outcome.output;
}

async function runState(state: State, input: Json, execution: Execution): Promise<Outcome> {
  switch (state.Type) {
    case "Succeed":
      return { output: input };
    case "Fail":
      throw new StateError(state.Error, state.CausePath ? String(select(state.CausePath, input)) : "");
    case "Choice": {
      const rule = state.Choices.find(({ Variable, StringEquals }) => select(Variable, input) === StringEquals);
      return { output: input, next: rule?.Next ?? state.Default };
    }
    case "Wait":
      await sleep(selectNumber(state.SecondsPath, input) * 1000, undefined, { signal: execution.signal });
      return { output: input, next: state.Next };
    default:
      return runWork(state, input, execution);
  }
}

async function runWork(state: WorkState, input: Json, execution: Execution): Promise<Outcome> {
  const retries = new Map<Retrier, number>();
  for (;;) {
    try {
      const result = await resultOf(state, input, execution);
      const placed = placeResult(state.ResultPath === undefined ? "$" : state.ResultPath, input, result);
      const output = transmit(select(state.OutputPath ?? "$", placed));
      return { output, next: "Next" in state ? state.Next : undefined };
    } catch (error) {
      execution.signal.throwIfAborted();
      if (!(error instanceof StateError)) throw error;

      const retrier = state.Retry?.find(({ ErrorEquals }) => matches(ErrorEquals, error));
      if (retrier && (retries.get(retrier) ?? 0) < retrier.MaxAttempts) {
        retries.set(retrier, (retries.get(retrier) ?? 0) + 1);
        continue;
      }
      const catcher = state.Catch?.find(({ ErrorEquals }) => matches(ErrorEquals, error));
      if (!catcher) throw error;
      const caught = { Error: error.name, Cause: error.message };
      return { output: placeResult(catcher.ResultPath, input, caught), next: catcher.Next };
    }
  }
}

function matches(names: string[], { name }: StateError): boolean {
  const escapesWildcard = name === "States.Runtime" || name === "States.DataLimitExceeded";
  return names.includes(name) || (names.includes("States.ALL") && !escapesWildcard);
}

function resultOf(state: WorkState, input: Json, execution: Execution): Promise<Json> {
  switch (state.Type) {
    case "Task":
      return runTask(state, input, execution);
    case "Map":
      return runMap(state, input, execution);
    case "Parallel":
      return runTogether(state.Branches, Infinity, execution, (branch, inner) => interpret(branch, input, inner));
  }
}

async function runTask(state: TaskState, input: Json, { services, signal }: Execution): Promise<Json> {
  const token = state.Resource === INVOKE ? null : randomUUID();
  const { FunctionName, Payload } = fill(state.Parameters, input, { Task: { Token: token } });
  const result = await services.invoke(String(FunctionName), transmit(Payload), signal).catch((error) => {
    const errorType = error instanceof Error ? error.name : "Error";
    throw new StateError(errorType, JSON.stringify({ errorType, errorMessage: messageOf(error).slice(0, 16_384) }));
  });
  if (token === null) return { Payload: transmit(result) };
  await services.awaitToken(token, signal);
  return {};
}

async function runMap(state: MapState, input: Json, execution: Execution): Promise<Json> {
  const items = await itemsOf(state, input, execution.services);
  const concurrency = selectNumber(state.MaxConcurrencyPath, input) || Infinity;
  const outputs = await runTogether(items, concurrency, execution, (item, inner) => {
    const itemInput = fill(state.ItemSelector, input, { Map: { Item: { Value: item } } });
    return interpret(state.ItemProcessor, itemInput, inner);
  });
  // Nothing reads what a ResultWriter writes, so it is not written.
  return "ResultWriter" in state ? {} : transmit(outputs);
}

async function itemsOf(state: MapState, input: Json, services: Services): Promise<Json[]> {
  if ("ItemReader" in state) {
    const { Bucket, Key } = fill(state.ItemReader.Parameters, input);
    return services.readItems(String(Bucket), String(Key)).catch((error) => {
      throw new StateError("States.ItemReaderFailed", messageOf(error));
    });
  }
  const items = select(state.ItemsPath, input);
  if (!Array.isArray(items)) throw new StateError("States.Runtime", `${state.ItemsPath} does not name an array.`);
  return items;
}

/** The first failure stops the others, and is thrown once they have stopped. */
async function runTogether<Item>(
  items: Item[],
  concurrency: number,
  { services, signal }: Execution,
  run: (item: Item, inner: Execution) => Promise<Json>,
): Promise<Json[]> {
  const failure = new AbortController();
  const inner = { services, signal: AbortSignal.any([signal, failure.signal]) };
  setMaxListeners(0, inner.signal);

  const stopOthers = (error: unknown) => {
    failure.abort(error);
    throw error;
  };
  return concurrently(items, Math.min(concurrency, items.length), (item) => run(item, inner).catch(stopOthers));
}
