import * as v from "valibot";
import type { TaskRef } from "../../mapreduce/job.ts";
import type { Functions } from "../../workflows/engine.ts";
import { deliver } from "../../workflows/notifications/deliver.ts";
import { handleStep, handleTask, isTaskEvent } from "../../workflows/steps/handlers.ts";
import { TaskPool } from "../workers/pool.ts";
import type { Deployment } from "./deployment.ts";
import { AwsEngine } from "./engine.ts";
import { emit, measureRun, measureTask } from "./metrics.ts";
import { NotificationEvent } from "./outbox.ts";
import type { Handler } from "./runtime-api.ts";

const KINDS: (keyof Functions)[] = ["step", "node", "python", "java"];

/** Handles a state machine's calls to the function `name`. Its thread, and a JVM, stay warm from one to the next. */
export function machineHandler(deployment: Deployment, name: string | undefined): Handler {
  const engine = new AwsEngine(deployment);
  const kind = KINDS.find((each) => engine.functions[each] === name);
  if (!kind) throw new Error(`${name} is not one of its stack's functions.`);
  let pool: TaskPool | undefined;

  function runTask(task: TaskRef, deadline: number) {
    pool ??= new TaskPool(engine.store, engine.fleet);
    return pool.run(task, { deadline });
  }

  function countFailure(error: unknown): never {
    emit(deployment, { NoticesFailed: 1 });
    throw error;
  }

  return async (event, invocation) => {
    const deadline = Date.now() + invocation.getRemainingTimeInMillis();
    if (isTaskEvent(event)) return handleTask(event, (task) => measureTask(deployment, () => runTask(task, deadline)));
    if (v.is(NotificationEvent, event)) return deliver(event.notice).catch(countFailure);

    const result = await handleStep(engine, event, { function: kind, deadline });
    if (result.next.do === "succeed" || result.next.do === "fail") await measureRun(deployment, engine, result.run);
    return result;
  };
}
