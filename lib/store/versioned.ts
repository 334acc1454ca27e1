// Compare-and-swap on a store that has no locks. Each version of a record is a new numbered file, created once: of all
// who would change version N, one writes N + 1, and the others start again from that.
import { randomUUID } from "node:crypto";
import * as v from "valibot";
import { joinPath, nameOf } from "./paths.ts";
import { createRecord, getRecord, isStoredAs } from "./records.ts";
import type { Store } from "./store.ts";

/** How the versions of one kind of record are stored. */
export interface Versioning<Content> {
  schema: v.GenericSchema<unknown, Content>;
  fileName(version: number): string;
  /** How many stay. It must be at least 2, so that a writer who has just lost can read the winner's. */
  kept: number;
}

export class NumberedRecords<Content extends object> {
  constructor(
    private readonly store: Store,
    private readonly folder: string,
    private readonly versioning: Versioning<Content>,
  ) {}

  /** Undefined if there is none. `known` is given back, and nothing is read, if it is still the latest. */
  async latest(known?: { version: number; content: Content }) {
    for (;;) {
      const version = (await this.#versions()).at(-1);
      if (version === undefined) return undefined;
      if (version === known?.version) return known;
      const content = await getRecord(this.store, this.path(version), this.versioning.schema);
      // Otherwise later versions have replaced it since the listing.
      if (content) return { version, content };
    }
  }

  /** True for at most one of the callers that race to create `version`. Each must put a random name in `content`. */
  async create(version: number, content: Content): Promise<boolean> {
    const { schema, kept } = this.versioning;
    const standing = await createRecord(this.store, this.path(version), schema, content);
    if (standing !== content && !isStoredAs(content, JSON.parse(JSON.stringify(standing)))) return false;
    const versions = await this.#versions();
    const isOld = (each: number) => each <= Math.max(...versions) - kept;
    await Promise.all(versions.filter(isOld).map((each) => this.store.remove(this.path(each))));
    // A writer that slept while its version was written and deleted can create it again, and has not won.
    return !isOld(version);
  }

  path(version: number): string {
    return joinPath(this.folder, this.versioning.fileName(version));
  }

  async #versions(): Promise<number[]> {
    const numbers = (await this.store.list(this.folder)).flatMap(({ path }) => {
      const version = Number(/\d+/.exec(nameOf(path))?.[0]);
      return nameOf(path) === this.versioning.fileName(version) ? [version] : [];
    });
    return numbers.sort((a, b) => a - b);
  }
}

/** A state that many may change at once. `folder` holds its last few versions. */
export class VersionedRecord<State> {
  readonly #records: NumberedRecords<{ writer: string; state: State }>;

  constructor(store: Store, folder: string, state: v.GenericSchema<unknown, State>) {
    const fileName = (version: number) => `${String(version).padStart(12, "0")}.json`;
    const schema = v.object({ writer: v.string(), state });
    this.#records = new NumberedRecords(store, folder, { schema, fileName, kept: 16 });
  }

  /** Undefined until version 0 is committed. */
  async latest(): Promise<{ version: number; state: State } | undefined> {
    const found = await this.#records.latest();
    return found && { version: found.version, state: found.content.state };
  }

  /** Whether `state` has become that version. */
  commit(version: number, state: State): Promise<boolean> {
    return this.#records.create(version, { writer: randomUUID(), state });
  }
}
