import { loadSchedule, loadWorkflow } from "../client/load-application.ts";
import { ALL_KINDS, findTarget } from "../client/target.ts";
import { formatProblem, type Problem } from "../oozie/problems.ts";
import type { Engine } from "../workflows/engine.ts";
import type { CommandOptions } from "./command-options.ts";
import { runInForeground } from "./foreground.ts";

/** `typed` may also stand for a coordinator or a bundle. */
export async function runWorkflow(engine: Engine, typed: string, options: CommandOptions): Promise<void> {
  const target = await findTarget(engine.store, typed, options, ALL_KINDS);
  const loading = { ...options, warn: (problem: Problem) => console.error(formatProblem(problem)) };
  if (target.kind === "workflow") return runInForeground(engine, await loadWorkflow(engine, target, loading), options);
  const { runSchedule } = await import("./schedule/run.ts");
  await runSchedule(engine, await loadSchedule(engine, target, loading), options);
}
