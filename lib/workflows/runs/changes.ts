// Whoever changes a run's status leaves a note, so that a list of runs stays current without reading them all again.
//
//   changes/PERIOD/ID.RANDOM   an empty file; periods are counted from 1970
import { randomUUID } from "node:crypto";
import { concurrently, range } from "../../concurrently.ts";
import { isS3, joinPath, nameOf } from "../../store/paths.ts";
import type { Home } from "../engine.ts";

export const CHANGES = "changes";

/** Readers look one period either side. On S3 that must allow for other machines' clocks, and each look is billed. */
const periodOf = (home: string, time: number) => Math.floor(time / (isS3(home) ? 10_000 : 1000));

export async function noteChange({ store, home }: Home, id: string): Promise<void> {
  const period = periodOf(home, Date.now());
  await store.put(joinPath(home, CHANGES, String(period), `${id}.${randomUUID()}`), Buffer.alloc(0));
  // A note that took so long to write may lie where readers no longer look.
  if (periodOf(home, Date.now()) > period + 1) await noteChange({ store, home }, id);
}

/** The names of all notes left since `time`, and of some from before. */
export async function notesSince({ store, home }: Home, time: number): Promise<string[]> {
  const [first, last] = [periodOf(home, time) - 1, periodOf(home, Date.now()) + 1];
  const periods = range(last + 1 - first).map((offset) => String(first + offset));
  const listings = await Promise.all(periods.map((period) => store.list(joinPath(home, CHANGES, period))));
  return listings.flat().map(({ path }) => nameOf(path));
}

export const runOf = (note: string): string => note.slice(0, note.indexOf("."));

export async function dropNotesBefore({ store, home }: Home, time: number): Promise<void> {
  const periods = await store.list(joinPath(home, CHANGES));
  const old = periods.filter(({ path }) => Number(nameOf(path)) < periodOf(home, time));
  await concurrently(old, 16, ({ path }) => store.remove(path));
}
