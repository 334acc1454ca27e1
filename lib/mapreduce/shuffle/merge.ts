// The k-way merge.

import { compareBytes, NO_BYTES } from "../../bytes.ts";
import { concurrently } from "../../concurrently.ts";
import { Spool } from "../../store/spool.ts";
import type { Collector, SortedRecords } from "./records.ts";
import {
  type Block,
  type BlockCodec,
  RecordCursor,
  readBlocks,
  type SortedRunSource,
  SortedRunWriter,
} from "./sorted-run.ts";

/** Each open run holds a descriptor or a socket, and a megabyte or two. */
export const FAN_IN = 48;

/** The partition of a run that has ended, which sorts after every other. */
const ENDED = 2 ** 30 - 1;

class RunCursor extends RecordCursor {
  partition = 0;
  /** The key's first three bytes, which decide most comparisons. */
  prefix = 0;

  constructor(readonly blocks: AsyncGenerator<Block>) {
    super();
  }

  /** False at the end of the block. */
  step(): boolean {
    if (this.valueEnd >= this.bytes.length) return false;
    this.moveTo(this.valueEnd);
    const { bytes, keyStart, keyEnd } = this;
    let prefix = 0;
    for (let i = keyStart; i < keyStart + 3; i++) prefix = (prefix << 8) | (i < keyEnd ? bytes[i]! : 0);
    this.prefix = prefix;
    return true;
  }

  async load(): Promise<void> {
    const { done, value } = await this.blocks.next();
    this.partition = done ? ENDED : value.partition;
    this.bytes = done ? NO_BYTES : value.records;
    this.keyStart = this.keyEnd = this.valueEnd = this.prefix = 0;
    this.step();
  }
}

/** Merges runs through a tree of losers. Equal keys come in the order of their runs. */
class Merge implements SortedRecords {
  partition = 0;
  bytes = NO_BYTES;
  keyStart = 0;
  keyEnd = 0;
  valueEnd = 0;
  readonly #runs: RunCursor[];
  /** Node 0 is the run with the next record. Each other node is the run that lost the match there. */
  readonly #tree: Int32Array;
  #started = false;
  /** The next run's block is used up. */
  #starved = true;

  constructor(runs: AsyncGenerator<Block>[]) {
    this.#runs = runs.map((blocks) => new RunCursor(blocks));
    this.#tree = new Int32Array(runs.length);
  }

  next(): boolean {
    if (this.#starved) return false;
    const winner = this.#tree[0]!;
    const run = this.#runs[winner]!;
    this.partition = run.partition;
    this.bytes = run.bytes;
    this.keyStart = run.keyStart;
    this.keyEnd = run.keyEnd;
    this.valueEnd = run.valueEnd;
    if (run.step()) this.#replay(winner);
    else this.#starved = true;
    return true;
  }

  async refill(): Promise<boolean> {
    if (!this.#starved) return true;
    if (this.#runs.length === 0) return false;
    if (this.#started) {
      await this.#runs[this.#tree[0]!]!.load();
      this.#replay(this.#tree[0]!);
    } else {
      this.#started = true;
      await concurrently(this.#runs, FAN_IN, (run) => run.load());
      this.#tree[0] = this.#play(1);
    }
    this.#starved = this.#runs[this.#tree[0]!]!.partition === ENDED;
    return !this.#starved;
  }

  /** Lets go of the runs that were not read to their end. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#runs.map((run) => run.blocks.return(undefined)));
  }

  /** Plays every match below `node`, and returns the winner. The runs are the leaves, from node `runs.length` on. */
  #play(node: number): number {
    if (node >= this.#runs.length) return node - this.#runs.length;
    const left = this.#play(2 * node);
    const right = this.#play(2 * node + 1);
    const leftWins = this.#precedes(left, right);
    this.#tree[node] = leftWins ? right : left;
    return leftWins ? left : right;
  }

  #replay(changed: number): void {
    const tree = this.#tree;
    let winner = changed;
    for (let node = (changed + tree.length) >> 1; node > 0; node >>= 1) {
      const loser = tree[node]!;
      if (this.#precedes(loser, winner)) {
        tree[node] = winner;
        winner = loser;
      }
    }
    tree[0] = winner;
  }

  #precedes(first: number, second: number): boolean {
    const a = this.#runs[first]!;
    const b = this.#runs[second]!;
    const order =
      a.partition - b.partition ||
      a.prefix - b.prefix ||
      compareBytes(a.bytes, a.keyStart, a.keyEnd, b.bytes, b.keyStart, b.keyEnd) ||
      first - second;
    return order < 0;
  }
}

export interface MergeOptions {
  /** What the sources are compressed with. */
  codec?: BlockCodec;
  fanIn?: number;
  /** How much of the passes before the last may stay in memory. */
  memory: number;
  /** Called once a block in those passes. */
  beat(): void;
}

/** Calls `use` with the merge of any number of runs. Past the fan-in, neighbours are first merged into longer runs. */
export async function mergeSortedRuns<Result>(
  sources: SortedRunSource[],
  { codec, fanIn = FAN_IN, memory, beat }: MergeOptions,
  use: (records: SortedRecords) => Promise<Result>,
): Promise<Result> {
  const spools: Spool[] = [];
  const memoryEach = memory / Math.ceil(sources.length / (fanIn - 1));
  let runs = sources.map((source) => readBlocks(source, codec));
  try {
    // Merges just enough of the leading runs to bring their number down to the fan-in.
    for (let at = 0; runs.length > fanIn; at = at + 2 < runs.length ? at + 1 : 0) {
      const group = runs.slice(at, at + Math.min(fanIn, runs.length - fanIn + 1));
      const spool = new Spool(memoryEach);
      spools.push(spool);
      const writer = new SortedRunWriter((block) => spool.push(block));
      await withMerge(group, (records) => copyRecords(records, writer, beat));
      writer.finish();
      runs = runs.toSpliced(
        at,
        group.length,
        readBlocks(() => spool.drain()),
      );
    }
    return await withMerge(runs, use);
  } finally {
    for (const spool of spools) spool.clear();
  }
}

async function withMerge<Result>(runs: AsyncGenerator<Block>[], use: (records: Merge) => Promise<Result>) {
  const merge = new Merge(runs);
  try {
    return await use(merge);
  } finally {
    await merge.close();
  }
}

export async function copyRecords(records: SortedRecords, to: Collector, afterBlock: () => unknown): Promise<void> {
  while (await records.refill()) {
    copyBlock(records, to);
    await afterBlock();
  }
}

function copyBlock(records: SortedRecords, to: Collector): void {
  while (records.next()) {
    to.add(records.partition, records.bytes, records.keyStart, records.keyEnd, records.keyEnd, records.valueEnd);
  }
}
