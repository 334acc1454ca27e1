// What the commands of `windrow fs` share: their paths, and their output.
import type { Writable } from "node:stream";
import { codeOf, messageOf, UserError } from "../../errors.ts";
import { commandLineGlob, expandGlob, isGlob, resolveGlob } from "../../formats/globs.ts";
import { type Root, resolvePath } from "../../hadoop/root.ts";
import { commandLinePath, joinPath, parentOf } from "../../store/paths.ts";
import { type Entry, readable, type Store } from "../../store/store.ts";

export interface FsCommand {
  /** Its options and arguments. Options are accepted because they are listed here. */
  usage: string;
  summary: string;
  /** The fewest arguments, and the most. */
  takes: [number, number];
  run(shell: Shell, args: string[], options: Set<string>): Promise<void>;
}

export interface Streams {
  stdin: AsyncIterable<Buffer>;
  stdout: Writable;
  stderr: Writable;
}

export interface Match extends Entry {
  /** The path in the terms that the user typed. */
  shown: string;
}

/** Gives typed paths their meaning: in a root, or with none as on any command line. */
export class Place {
  constructor(
    private readonly store: Store,
    private readonly root?: Root,
  ) {}

  pathOf(typed: string): string {
    return this.root ? resolvePath(this.root, typed) : commandLinePath(typed);
  }

  /** Whether `path` is the root itself, `/` or a bucket. */
  isTop(path: string): boolean {
    return parentOf(path) === undefined || path === this.root?.folder;
  }

  async matches(typed: string): Promise<Match[]> {
    const names = typed.split("/");
    const literal = names.slice(0, isGlob(typed) ? Math.max(0, names.findIndex(isGlob)) : undefined);
    const prefix = literal.length === 1 && literal[0] === "" ? "/" : literal.join("/");
    const base = this.pathOf(prefix || ".");
    const pattern = this.root ? resolveGlob(this.root, typed) : commandLineGlob(typed);
    return (await expandGlob(this.store, pattern)).map((entry) => {
      if (!isGlob(typed)) return { ...entry, shown: typed };
      const rest = entry.path.slice(joinPath(base, "").length);
      return { ...entry, shown: prefix ? joinPath(prefix, rest) : rest };
    });
  }

  /** As `matches`, but that there is none is an error. */
  async existing(typed: string): Promise<Match[]> {
    const matches = await this.matches(typed);
    if (matches.length === 0) throw problem(typed, "No such file or directory");
    return matches;
  }
}

export class Shell {
  status = 0;
  /** The file system that the commands work on. */
  readonly remote: Place;
  /** This machine's, which `-put` reads and `-get` writes. */
  readonly local: Place;

  constructor(
    private readonly command: string,
    readonly store: Store,
    readonly streams: Streams,
    root?: Root,
  ) {
    this.remote = new Place(store, root);
    this.local = new Place(store);
  }

  write(bytes: Uint8Array | string): Promise<void> {
    return new Promise((done, fail) => this.streams.stdout.write(bytes, (error) => (error ? fail(error) : done())));
  }

  print(line: string): Promise<void> {
    return this.write(`${line}\n`);
  }

  note(message: string): void {
    this.streams.stderr.write(`${this.command}: ${message}\n`);
  }

  fail(error: unknown): void {
    this.note(messageOf(error));
    this.status = 1;
  }

  /** As in Hadoop, a fault is reported and fails the command, but the other paths are still dealt with. */
  async each<Item>(items: Item[], act: (item: Item) => Promise<void>): Promise<void> {
    for (const item of items) {
      try {
        await act(item);
      } catch (error) {
        if (codeOf(error) === "EPIPE") throw error;
        this.fail(error);
      }
    }
  }

  eachMatch(patterns: string[], act: (match: Match) => Promise<void>, place = this.remote): Promise<void> {
    return this.each(patterns, async (typed) => this.each(await place.existing(typed), act));
  }

  async children(folder: Match): Promise<Match[]> {
    const shown = ({ path }: Entry) => joinPath(folder.shown, path.slice(joinPath(folder.path, "").length));
    return (await this.store.list(folder.path)).map((entry) => ({
      ...entry,
      shown: shown(entry).replace(/^\.\//, ""),
    }));
  }

  bytesOf(file: Match, start = 0, end = file.size): AsyncIterable<Buffer> {
    const { path, version, kind, shown } = readable(file);
    if (kind === "folder") throw problem(shown, "Is a directory");
    return this.store.read(path, { start, end, version });
  }
}

/** In Hadoop's words, which scripts look for. */
export const problem = (shown: string, reason: string): UserError => new UserError(`\`${shown}': ${reason}`);
