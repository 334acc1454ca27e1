// Where a mapper's `emit` sends its records.

import { TASK_COUNTERS } from "../../hadoop/counter-groups.ts";
import type { MapTask } from "../../mapreduce/program.ts";
import { FoldTable } from "../../mapreduce/shuffle/fold-table.ts";
import { hashBytes, partitionOfHash } from "../../mapreduce/shuffle/partition.ts";
import type { Collector } from "../../mapreduce/shuffle/records.ts";
import { writeRecord } from "./calls.ts";
import type { AnyJob } from "./check-job.ts";
import { Encoder } from "./encoder.ts";
import { encodeKey, groupEnd, hashKey } from "./keys.ts";
import { refusingNaN } from "./missing-values.ts";
import { decodeValue, encodeValue } from "./values.ts";

export interface MapOutput {
  add(key: unknown, value: unknown): void;
  /** For a job with no `map`: the line is the key, and is never decoded. */
  addLine(bytes: Buffer, start: number, end: number): void;
  finish(): void;
}

/** About what a value that is not a number takes on the heap, beside its own bytes. */
const VALUE_OVERHEAD = 32;

export async function openMapOutput(job: AnyJob, task: MapTask): Promise<MapOutput> {
  if (task.reducers > 0) return job.combine && job.map ? new FoldedOutput(task, job) : new ShuffledOutput(task, job);
  if (job.reduce || job.combine) task.warn("The job has no reducers, so its reduce and combine were not run.");
  const writer = await task.openOutput();
  return {
    add: (key, value) => writeRecord(writer, key, value),
    addLine: (bytes, start, end) => writer.writeText(bytes, start, end, -1, -1),
    finish() {},
  };
}

class ShuffledOutput implements MapOutput {
  protected readonly record = new Encoder();
  readonly #collector: Collector;
  readonly #reducers: number;
  readonly #range: MapTask["rangePartitioner"];
  readonly #groupBy: number | undefined;

  constructor(task: MapTask, job: AnyJob) {
    this.#groupBy = job.groupBy;
    this.#collector = task.openCollector();
    this.#reducers = task.reducers;
    this.#range = task.rangePartitioner;
  }

  add(key: unknown, value: unknown): void {
    this.record.end = 0;
    encodeKey(key, this.record);
    this.send(this.record, value);
  }

  addLine(bytes: Buffer, start: number, end: number): void {
    this.#collector.add(this.#partitionOf(bytes, start, end, hashBytes), bytes, start, end, end, end);
  }

  finish(): void {}

  /** Sends the key that `record` holds, with `value`. */
  protected send(record: Encoder, value: unknown): void {
    const keyEnd = record.end;
    const grouped = this.#groupBy === undefined ? keyEnd : groupEnd(record.bytes, 0, keyEnd, this.#groupBy);
    encodeValue(value, record);
    const partition = this.#partitionOf(record.bytes, 0, grouped, hashKey);
    this.#collector.add(partition, record.bytes, 0, keyEnd, keyEnd, record.end);
  }

  #partitionOf(bytes: Buffer, start: number, end: number, hash: typeof hashKey): number {
    if (this.#reducers === 1) return 0;
    return this.#range ? this.#range(bytes, start, end) : partitionOfHash(hash(bytes, start, end), this.#reducers);
  }
}

class FoldedOutput extends ShuffledOutput {
  readonly #table: FoldTable<unknown>;
  readonly #released = new Encoder();
  #recordsIn = 0;
  #recordsOut = 0;

  constructor(
    private readonly task: MapTask,
    job: AnyJob,
  ) {
    super(task, job);
    const combine = refusingNaN(job.combine!);
    this.#table = new FoldTable(combine, (bytes, start, end, value) => this.#release(bytes, start, end, value));
  }

  override add(key: unknown, value: unknown): void {
    this.#recordsIn++;
    if (typeof key === "string" && typeof value === "number" && this.#table.addShort(key, value)) return;
    const { record } = this;
    record.end = 0;
    encodeKey(key, record);
    if (typeof value === "number") this.#table.add(record.bytes, 0, record.end, value);
    else this.#addCopy(value);
  }

  override finish(): void {
    this.#table.flush();
    this.task.counters.add(TASK_COUNTERS, "MAP_OUTPUT_RECORDS", this.#recordsIn);
    this.task.counters.add(TASK_COUNTERS, "COMBINE_INPUT_RECORDS", this.#recordsIn);
    this.task.counters.add(TASK_COUNTERS, "COMBINE_OUTPUT_RECORDS", this.#recordsOut);
  }

  /** The table keeps a copy, since the job may go on to change an object that it has emitted. */
  #addCopy(value: unknown): void {
    const { record } = this;
    const keyEnd = record.end;
    encodeValue(value, record);
    this.#table.add(record.bytes, 0, keyEnd, decodeValue(record.bytes, keyEnd, record.end));
    if (typeof value !== "bigint") this.#table.weigh(VALUE_OVERHEAD + record.end - keyEnd);
  }

  #release(bytes: Buffer, start: number, end: number, value: unknown): void {
    const record = this.#released;
    record.end = 0;
    record.reserve(end - start);
    for (let at = start; at < end; at++) record.bytes[record.end++] = bytes[at]!;
    this.send(record, value);
    this.#recordsOut++;
  }
}
