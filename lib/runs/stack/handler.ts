import { TaskPool } from "../../workers/pool.ts";
import type { Functions } from "../engine.ts";
import { handleStep } from "../step.ts";
import { handleTask, isTaskEvent } from "../task.ts";
import type { Deployment } from "./deployment.ts";
import { StackEngine } from "./engine.ts";
import type { Handler } from "./runtime-api.ts";

const KINDS: (keyof Functions)[] = ["step", "node", "python", "java"];

/** Handles a state machine's calls to the function `name`. Its thread, and a JVM, stay warm from one to the next. */
export function machineHandler(deployment: Deployment, name: string | undefined): Handler {
  const engine = new StackEngine(deployment);
  const kind = KINDS.find((each) => engine.functions[each] === name);
  if (!kind) throw new Error(`${name} is not one of its stack's functions.`);
  let pool: TaskPool | undefined;

  return (event, invocation) => {
    const deadline = Date.now() + invocation.getRemainingTimeInMillis();
    if (!isTaskEvent(event)) return handleStep(engine, event, { function: kind, deadline });
    return handleTask(event, (task) => {
      pool ??= new TaskPool(engine.store, engine.fleet);
      return pool.run(task, { deadline });
    });
  };
}
