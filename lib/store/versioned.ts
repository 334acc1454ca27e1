// A record that many may change at once. The store has no locks, so each version is a new file, created once: of all
// who would change version N, one writes N + 1, and the others start again from that.
import { randomUUID } from "node:crypto";
import * as v from "valibot";
import { joinPath, nameOf } from "./paths.ts";
import { createRecord, getRecord } from "./records.ts";
import type { Store } from "./store.ts";

const VERSIONS_KEPT = 16;

export class VersionedRecord<State> {
  readonly #schema: v.GenericSchema<unknown, { writer: string; state: State }>;

  /** `folder` holds the last few versions, and nothing else. */
  constructor(
    private readonly store: Store,
    private readonly folder: string,
    state: v.GenericSchema<unknown, State>,
  ) {
    this.#schema = v.object({ writer: v.string(), state });
  }

  /** Undefined until version 0 is committed. */
  async latest(): Promise<{ version: number; state: State } | undefined> {
    for (;;) {
      const version = (await this.#versions()).at(-1);
      if (version === undefined) return undefined;
      const found = await getRecord(this.store, this.#path(version), this.#schema);
      if (found) return { version, state: found.state };
    }
  }

  /** Whether `state` has become that version. Of any number of racing callers, at most one is told so. */
  async commit(version: number, state: State): Promise<boolean> {
    const writer = randomUUID();
    const standing = await createRecord(this.store, this.#path(version), this.#schema, { writer, state });
    if (standing.writer !== writer) return false;
    const versions = await this.#versions();
    const isOld = (each: number) => each <= Math.max(...versions) - VERSIONS_KEPT;
    await Promise.all(versions.filter(isOld).map((each) => this.store.remove(this.#path(each))));
    // A writer that slept while its version was written and deleted can create it again, and has not won.
    return !isOld(version);
  }

  async #versions(): Promise<number[]> {
    const names = (await this.store.list(this.folder)).map(({ path }) => nameOf(path));
    return names.filter((name) => /^\d+\.json$/.test(name)).map((name) => Number.parseInt(name, 10));
  }

  #path(version: number): string {
    return joinPath(this.folder, `${String(version).padStart(12, "0")}.json`);
  }
}
