import { NO_BYTES } from "../../bytes.ts";
import type { Collector, Combiner, SortedRecords } from "./records.ts";

/** Runs `combiner` once for each partition that has records. */
export async function combinePartitions(
  records: SortedRecords,
  combiner: Combiner,
  output: Collector,
  afterBlock: () => Promise<void>,
): Promise<void> {
  const input = new OnePartition(records, afterBlock);
  while (await input.open()) {
    const { partition } = input;
    await combiner(input, {
      add: (_, bytes, keyStart, keyEnd, valueStart, valueEnd) =>
        output.add(partition, bytes, keyStart, keyEnd, valueStart, valueEnd),
    });
    // A combiner may stop reading early, as `head` does.
    while (await input.refill()) while (input.next());
  }
}

/** Shows the records of one partition, and then seems to end. */
class OnePartition implements SortedRecords {
  partition = 0;
  bytes = NO_BYTES;
  keyStart = 0;
  keyEnd = 0;
  valueEnd = 0;
  /** The source is at a record that the combiner has not been given yet. */
  #isHeld = false;

  constructor(
    private readonly source: SortedRecords,
    private readonly afterBlock: () => Promise<void>,
  ) {}

  /** Moves on to the next partition. */
  async open(): Promise<boolean> {
    if (!(await this.#hold())) return false;
    this.partition = this.source.partition;
    return true;
  }

  next(): boolean {
    const { source } = this;
    if (!this.#isHeld && !source.next()) return false;
    this.#isHeld = source.partition !== this.partition;
    if (this.#isHeld) return false;
    this.bytes = source.bytes;
    this.keyStart = source.keyStart;
    this.keyEnd = source.keyEnd;
    this.valueEnd = source.valueEnd;
    return true;
  }

  async refill(): Promise<boolean> {
    await this.afterBlock();
    return (await this.#hold()) && this.source.partition === this.partition;
  }

  async #hold(): Promise<boolean> {
    while (!this.#isHeld && (await this.source.refill())) this.#isHeld = this.source.next();
    return this.#isHeld;
  }
}
