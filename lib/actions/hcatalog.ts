// Deleting an hcat:// URI, in <prepare> and in the fs action.
import { UserError } from "../errors.ts";
import { drop, type RunHive } from "../metastore/hcatalog/partitions.ts";
import type { ActionContext, ChildRuns } from "./action.ts";
import { hiveConfiguration } from "./hive/site.ts";

const WATCH_MILLISECONDS = 1000;

export async function dropInAction(context: ActionContext, uri: string): Promise<void> {
  const { store, root, children, signal, log } = context;
  const metastore = { store, root, properties: await hiveConfiguration(context) };
  await drop(metastore, uri, hiveRunner(children, signal), (message) => log(`${message}\n`));
}

/** Each call is a run of its own, since Java may not be where the caller is. */
export function hiveRunner(runs: Pick<ChildRuns, "startAction" | "watch">, signal?: AbortSignal): RunHive {
  return async (query, properties) => {
    const id = await runs.startAction(query, { name: "drop", type: "hive", elements: [["query", query]], properties });
    for (;;) {
      signal?.throwIfAborted();
      const { status, message } = await runs.watch(id, WATCH_MILLISECONDS);
      if (status === "SUCCEEDED") return;
      if (status === "KILLED" || status === "FAILED") throw new UserError(message ?? `the run ${id} was killed.`);
    }
  };
}
