// Lets one writer at a time change a metastore. Turns are numbered files, and the highest one counts. It only keeps
// writers from wasting work: a version can be created once, whatever a stalled holder believes.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import * as v from "valibot";
import { joinPath, nameOf } from "../store/paths.ts";
import { createRecord, getRecord, putRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";

/** `until` is in milliseconds since 1970, and 0 once the turn is over. */
const Lease = v.object({ holder: v.string(), until: v.number() });

/** How long a holder that has died keeps others waiting. */
const LEASE_MILLISECONDS = 30_000;
const RENEW_MILLISECONDS = 5000;
const POLL_MILLISECONDS = 100;

export async function withLease<Result>(store: Store, folder: string, work: () => Promise<Result>): Promise<Result> {
  const holder = randomUUID();
  const path = await takeLease(store, folder, holder);
  // If a renewal or the release is lost, the lease runs out by itself.
  const holdUntil = (until: number) => putRecord(store, path, { holder, until }).catch(() => {});
  let renewal = Promise.resolve();
  const timer = setInterval(() => {
    renewal = renewal.then(() => holdUntil(Date.now() + LEASE_MILLISECONDS));
  }, RENEW_MILLISECONDS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    await renewal;
    await holdUntil(0);
  }
}

async function takeLease(store: Store, folder: string, holder: string): Promise<string> {
  const pathOf = (turn: number) => joinPath(folder, `turn-${turn}.json`);
  for (; ; await sleep(POLL_MILLISECONDS * (0.5 + Math.random()))) {
    const last = Math.max(0, ...(await turnsIn(store, folder)));
    const current = last > 0 ? await getRecord(store, pathOf(last), Lease) : undefined;
    if (current && current.until > Date.now()) continue;
    const mine = last + 1;
    const stands = await createRecord(store, pathOf(mine), Lease, { holder, until: Date.now() + LEASE_MILLISECONDS });
    if (stands.holder !== holder) continue;
    const turns = await turnsIn(store, folder);
    // The number may have been free only because its turn was long over.
    if (turns.some((turn) => turn > mine)) continue;
    // The one before stays, for a rival who has just lost it and is about to read it.
    for (const turn of turns) if (turn < last) await store.remove(pathOf(turn));
    return pathOf(mine);
  }
}

async function turnsIn(store: Store, folder: string): Promise<number[]> {
  return (await store.list(folder))
    .flatMap(({ path }) => /^turn-(\d+)\.json$/.exec(nameOf(path))?.[1] ?? [])
    .map(Number);
}
