// On a test's thread, the runner has timers and sockets too. So a task's own are told from them as they are made.
import { AsyncLocalStorage, createHook } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";

/** The runner's `console.log` may start a timer of its own within the task, so pending work gets a second to end. */
const GRACE = { checks: 100, milliseconds: 10 };

const KINDS: Record<string, string> = { Timeout: "a timer", TCPWRAP: "a connection", PROCESSWRAP: "a child process" };

/** Calls `work` with a function that names what `work` has started and not finished. */
export async function watchingWork<Result>(work: (find: () => Promise<string[]>) => Promise<Result>): Promise<Result> {
  const within = new AsyncLocalStorage<true>();
  const started = new Map<number, { kind: string; resource: { hasRef?(): boolean } }>();
  const hook = createHook({
    init(id, type, _, resource) {
      const kind = KINDS[type];
      if (kind && within.getStore()) started.set(id, { kind, resource });
    },
    destroy: (id) => void started.delete(id),
  });
  const pending = () => [...started.values()].flatMap(({ kind, resource }) => (resource.hasRef?.() ? [kind] : []));
  async function find(): Promise<string[]> {
    for (let i = 0; i < GRACE.checks && pending().length > 0; i++) await within.exit(sleep, GRACE.milliseconds);
    return [...new Set(pending())];
  }
  hook.enable();
  try {
    return await within.run(true, work, find);
  } finally {
    hook.disable();
    within.disable();
  }
}
