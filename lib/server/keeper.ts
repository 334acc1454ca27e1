// What a server does unasked. Each chore is safe to do from several servers at once.
import { setTimeout as sleep } from "node:timers/promises";
import { KINDS } from "../client/oozie/kinds.ts";
import { purge } from "../client/oozie/purge.ts";
import type { Service } from "../client/service.ts";
import { concurrently } from "../concurrently.ts";
import { messageOf } from "../errors.ts";

interface Chore {
  /** The pause after each time. */
  seconds(service: Service): number;
  run(service: Service, warn: (message: string) => void): Promise<unknown>;
}

const CHORES: Chore[] = [
  // A stack's jobs go on by themselves, and each look at one is a billed request.
  { seconds: ({ engine }) => (engine.isRemote ? 15 : 1), run: tendJobs },
  { seconds: () => 300, run: ({ catalog }) => catalog.reconcile() },
  { seconds: ({ settings }) => settings.purgeSeconds, run: (service) => purge(service, service.settings.retention) },
];

/** Does the chores until `signal` aborts. */
export async function keep(service: Service, signal: AbortSignal, warn: (message: string) => void): Promise<void> {
  const warnOnce = withoutRepeats(warn);
  const repeat = async ({ seconds, run }: Chore) => {
    while (!signal.aborted) {
      await run(service, warnOnce).catch((error) => warnOnce(messageOf(error)));
      await sleep(Math.min(seconds(service) * 1000, 2 ** 31 - 1), undefined, { signal }).catch(() => {});
    }
  };
  await Promise.all(CHORES.map(repeat));
}

/** One job's trouble does not hold up the others. */
async function tendJobs(service: Service, warn: (message: string) => void): Promise<void> {
  for (const kind of KINDS) {
    await concurrently(await kind.unattended(service), 4, (id) =>
      kind.tend(service.engine, id).catch((error) => warn(`${id}: ${messageOf(error)}`)),
    );
  }
}

/** A fault that lasts would otherwise be told every second. */
function withoutRepeats(warn: (message: string) => void): (message: string) => void {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) warn(message);
    if (told.size >= 1000) told.clear();
    told.add(message);
  };
}
