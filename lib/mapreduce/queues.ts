// Queues: named caps on how many tasks run at once.
import { Refusal } from "../errors.ts";
import type { Configuration } from "../hadoop/configuration.ts";
import type { Plan } from "./state.ts";

export const QUEUES = "windrow.queues";

/** Each queue's cap, by its name. */
export type Queues = Record<string, number>;

/** Reads `default=8,reports=2`. */
export function parseQueues(text: string | undefined): Queues | undefined {
  if (!text?.trim()) return undefined;
  const entries = text.split(",").map((entry) => {
    const [, name, cap] = /^\s*([\w.-]+)\s*=\s*([1-9]\d{0,5})\s*$/.exec(entry) ?? [];
    if (name) return [name, Number(cap)];
    throw new Refusal(`${QUEUES} holds "${entry.trim()}". Write NAME=TASKS, with 1 task or more: default=8,reports=2.`);
  });
  return Object.fromEntries(entries);
}

/** Without queues any name will do, and so will "default" always. As in YARN, `root.` may go before a name. */
export function queueOf(queues: Queues | undefined, conf: Configuration): Plan["queue"] {
  if (!queues) return undefined;
  const asked = conf.get("mapreduce.job.queuename")?.trim() || "default";
  const found = Object.entries(queues).find(([name]) => withoutRoot(name) === withoutRoot(asked));
  if (found) return { name: found[0], cap: found[1] };
  if (withoutRoot(asked) === "default") return undefined;
  throw new Refusal(`There is no queue "${asked}". Set mapred.job.queue.name to ${Object.keys(queues).join(" or ")}.`);
}

const withoutRoot = (name: string) => name.replace(/^root\./, "");
