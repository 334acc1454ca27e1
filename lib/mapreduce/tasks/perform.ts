import { OUTPUT_COUNTERS } from "../counters.ts";
import type { Manifest } from "../state.ts";
import { NO_USAGE, sum } from "../totals.ts";
import { Attempt, type Host, type Made } from "./attempt.ts";
import { mapTask } from "./map.ts";
import { mergeTask } from "./merge.ts";
import { reduceTask } from "./reduce.ts";
import type { Order } from "./run-task.ts";
import { surveyTask } from "./survey.ts";

/** Does an attempt's work. What it writes counts only if the manifest that it returns is then stored. */
export async function performAttempt(host: Host, order: Order): Promise<Manifest> {
  const started = Date.now();
  const before = { ...NO_USAGE, ...host.store.requests };
  const attempt = new Attempt(host, order);
  const { outputs, counters } = attempt;
  try {
    const made = await perform(attempt);
    await outputs.close();
    await attempt.program?.checkEnded?.(host.findPendingWork);
    if (outputs.staged.length > 0)
      counters.supply(OUTPUT_COUNTERS, { BYTES_WRITTEN: sum(outputs.staged, ({ size }) => size) });
    const seconds = (Date.now() - started) / 1000;
    const { reads, writes } = host.store.requests ?? NO_USAGE;
    return {
      id: order.id,
      attempt: order.attempt,
      started,
      counters: counters.toJSON(),
      notes: [...attempt.notes],
      usage: {
        tasks: 1,
        seconds,
        gigabyteSeconds: (seconds * order.fleet.megabytes) / 1024,
        reads: reads - before.reads,
        writes: writes - before.writes,
        transitions: 0,
      },
      outputs: outputs.staged,
      read: 0,
      ...made,
    };
  } catch (error) {
    await outputs.abort();
    throw error;
  } finally {
    await attempt.storeLog();
    await attempt.program?.close?.();
  }
}

function perform(attempt: Attempt): Promise<Made> {
  const { work } = attempt.order;
  switch (work.kind) {
    case "setup":
    case "commit":
      return programsOwnTask(attempt, work.kind);
    case "survey":
      return surveyTask(attempt, work);
    case "map":
      return mapTask(attempt, work);
    case "merge":
      return mergeTask(attempt, work);
    case "reduce":
      return reduceTask(attempt, work);
  }
}

async function programsOwnTask(attempt: Attempt, kind: "setup" | "commit"): Promise<Made> {
  const program = await attempt.loadProgram();
  const task = attempt.taskFor({ side: "m", number: 0, continuation: 0 });
  if (kind === "setup") return { spec: await program.setup?.(task) };
  await program.commit?.(task);
  return {};
}
