// The two ends of the shuffle. Between them a record is only bytes: a key, compared as unsigned bytes, and a value.

export interface Collector {
  /** Copies one record out of `bytes`. Records with equal keys keep the order in which they were added. */
  add(partition: number, bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void;
}

/**
 * A cursor over records in order of partition, then key. It waits once a block, not once a record:
 *
 *     while (await records.refill()) while (records.next()) use(records);
 *
 * `bytes` is never overwritten, so a key or value may be kept by reference.
 */
export interface SortedRecords {
  readonly partition: number;
  readonly bytes: Buffer;
  readonly keyStart: number;
  /** The value starts here. */
  readonly keyEnd: number;
  readonly valueEnd: number;
  /** Moves to the next record. False when it needs a `refill` first. */
  next(): boolean;
  /** False when no record is left. */
  refill(): Promise<boolean>;
}

/** Rewrites the sorted records of one partition of a mapper's output. What it adds is not sorted again. */
export type Combiner = (records: SortedRecords, output: Collector) => Promise<void>;
