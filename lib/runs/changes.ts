// Whoever changes a run's status leaves a note, so that a list of runs stays current without reading them all again.
//
//   changes/PERIOD/ID.RANDOM   an empty file; PERIOD counts tens of seconds since 1970
import { randomUUID } from "node:crypto";
import { concurrently, range } from "../concurrently.ts";
import { joinPath, nameOf } from "../store/paths.ts";
import type { Home } from "./engine.ts";

export const CHANGES = "changes";

const PERIOD_MILLISECONDS = 10_000;

const periodOf = (time: number) => Math.floor(time / PERIOD_MILLISECONDS);

export function noteChange({ store, home }: Home, id: string): Promise<void> {
  return store.put(joinPath(home, CHANGES, String(periodOf(Date.now())), `${id}.${randomUUID()}`), Buffer.alloc(0));
}

/** The names of all notes left since `time`, and of some from before. A writer's clock may be ten seconds out. */
export async function notesSince({ store, home }: Home, time: number): Promise<string[]> {
  const first = periodOf(time) - 1;
  const periods = range(periodOf(Date.now()) + 2 - first).map((offset) => String(first + offset));
  const listings = await Promise.all(periods.map((period) => store.list(joinPath(home, CHANGES, period))));
  return listings.flat().map(({ path }) => nameOf(path));
}

export const subjectOf = (note: string): string => note.slice(0, note.indexOf("."));

export async function dropNotesBefore({ store, home }: Home, time: number): Promise<void> {
  const periods = await store.list(joinPath(home, CHANGES));
  const old = periods.filter(({ path }) => Number(nameOf(path)) < periodOf(time));
  await concurrently(old, 16, ({ path }) => store.remove(path));
}
