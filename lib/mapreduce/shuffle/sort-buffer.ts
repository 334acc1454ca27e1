import { NO_BYTES, ViewCache, viewOf } from "../../bytes.ts";
import { UserError } from "../../errors.ts";
import { Spool } from "../../store/spool.ts";
import { mergeSortedRuns } from "./merge.ts";
import type { Collector, SortedRecords } from "./records.ts";
import { digitOf, type Index, IndexSorter } from "./sort.ts";
import { checkRecordSize, LENGTHS_BYTES, putRecord, RecordCursor, SortedRunWriter } from "./sorted-run.ts";

/** Three integers noted as a record is added (place, digit, partition), and two that it is sorted into. */
const INDEX_BYTES = 20;
const RECORDS_A_REFILL = 4096;

/** A thread keeps its buffer between tasks: fresh pages cost as much as filling them. */
let idleBuffer: Buffer | undefined;

/**
 * A mapper's output. Records fill one buffer from the front and their index fills it from the back. When the two meet,
 * the records are sorted and spilled to local disk.
 */
export class SortBuffer implements Collector {
  records = 0;
  /** The size of the keys and values. */
  bytes = 0;
  spilledRecords = 0;
  readonly #buffer: Buffer;
  readonly #view: DataView;
  readonly #integers: Int32Array;
  #end = 0;
  #count = 0;
  readonly #spills: Spool[] = [];
  readonly #views = new ViewCache();

  constructor(
    private readonly partitions: number,
    size: number,
    private readonly beat: () => void,
  ) {
    const length = Math.min(size, 2 ** 31 - 4) & ~3;
    this.#buffer = idleBuffer?.length === length ? idleBuffer : Buffer.allocUnsafeSlow(length);
    idleBuffer = undefined;
    this.#view = viewOf(this.#buffer);
    this.#integers = new Int32Array(this.#buffer.buffer, 0, length / 4);
  }

  add(partition: number, bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    if (partition >>> 0 !== partition || partition >= this.partitions) {
      throw new UserError(
        `Illegal partition for ${bytes.toString("utf8", keyStart, Math.min(keyEnd, keyStart + 200))} (${partition})`,
      );
    }
    const size = keyEnd - keyStart + valueEnd - valueStart;
    this.records++;
    this.bytes += size;
    if (!this.#hasRoomFor(size)) {
      if (this.#count > 0) this.#spill((run) => this.#sort().copyAllTo(run));
      if (!this.#hasRoomFor(size)) {
        this.#spillAlone(partition, bytes, keyStart, keyEnd, valueStart, valueEnd);
        return;
      }
    }
    const note = this.#integers.length - 3 * ++this.#count;
    this.#integers[note] = this.#end;
    this.#integers[note + 1] = digitOf(bytes, keyStart, keyEnd);
    this.#integers[note + 2] = partition;
    const from = this.#views.of(bytes);
    this.#end = putRecord(this.#buffer, this.#view, this.#end, from, keyStart, keyEnd, valueStart, valueEnd);
  }

  /** Calls `use` with all that was added, in order. */
  async readSorted(use: (records: SortedRecords) => Promise<void>): Promise<void> {
    if (this.#spills.length === 0) return use(this.#sort());
    this.#spill((run) => this.#sort().copyAllTo(run));
    const runs = this.#spills.map((spill) => () => spill.drain());
    return mergeSortedRuns(runs, { memory: 0, beat: this.beat }, use);
  }

  release(): void {
    for (const spill of this.#spills) spill.clear();
    idleBuffer = this.#buffer;
  }

  #hasRoomFor(size: number): boolean {
    return this.#end + LENGTHS_BYTES + size + (this.#count + 1) * INDEX_BYTES <= this.#buffer.length;
  }

  /** A record larger than the whole buffer is a run by itself. */
  #spillAlone(...record: Parameters<Collector["add"]>): void {
    const [, , keyStart, keyEnd, valueStart, valueEnd] = record;
    checkRecordSize(keyEnd - keyStart + valueEnd - valueStart);
    this.#spill((run) => run.add(...record));
  }

  #spill(fill: (run: SortedRunWriter) => void): void {
    const spool = new Spool(0);
    this.#spills.push(spool);
    const run = new SortedRunWriter((block) => spool.push(block));
    fill(run);
    run.finish();
    this.spilledRecords += run.records;
    this.#end = 0;
    this.#count = 0;
    this.beat();
  }

  #sort(): SortedBuffer {
    const count = this.#count;
    const back = this.#integers.length;
    const column = (fromBack: number) =>
      this.#integers.subarray(back - fromBack * count, back - (fromBack - 1) * count);
    const index = { places: column(5), digits: column(4) };
    const ends = groupByPartition(this.#integers.subarray(back - 3 * count), this.partitions, index);
    const sorter = new IndexSorter(this.#buffer, index, { places: column(2), digits: column(1) });
    ends.forEach((end, partition) => {
      sorter.sort(ends[partition - 1] ?? 0, end);
    });
    return new SortedBuffer(this.#buffer, index.places, ends);
  }
}

/** Copies the notes, which run backwards, into `index` partition by partition. Returns where each partition ends. */
function groupByPartition(notes: Int32Array, partitions: number, { places, digits }: Index): Int32Array {
  const next = new Int32Array(partitions + 1);
  for (let note = 0; note < notes.length; note += 3) next[notes[note + 2]! + 1]!++;
  for (let partition = 1; partition < partitions; partition++) next[partition]! += next[partition - 1]!;
  for (let note = notes.length - 3; note >= 0; note -= 3) {
    const at = next[notes[note + 2]!]!++;
    places[at] = notes[note]!;
    digits[at] = notes[note + 1]!;
  }
  return next.subarray(0, partitions);
}

class SortedBuffer extends RecordCursor implements SortedRecords {
  partition = 0;
  #position = 0;
  #limit = 0;
  /** The sum of bytes read ahead, kept so that the reads are not optimised away. */
  warmth = 0;

  constructor(
    bytes = NO_BYTES,
    private readonly places: Int32Array,
    private readonly ends: Int32Array,
  ) {
    super();
    this.bytes = bytes;
  }

  next(): boolean {
    const position = this.#position;
    if (position === this.#limit) return false;
    if ((position & 31) === 0) this.#warm(position);
    while (position >= this.ends[this.partition]!) this.partition++;
    this.moveTo(this.places[position]!);
    this.#position = position + 1;
    return true;
  }

  async refill(): Promise<boolean> {
    this.#limit = Math.min(this.places.length, this.#position + RECORDS_A_REFILL);
    return this.#position < this.#limit;
  }

  copyAllTo(run: Collector): void {
    this.#limit = this.places.length;
    while (this.next()) run.add(this.partition, this.bytes, this.keyStart, this.keyEnd, this.keyEnd, this.valueEnd);
  }

  /** Touches the next records together, so that their cache misses overlap instead of coming one by one. */
  #warm(position: number): void {
    const { bytes, places } = this;
    const last = bytes.length - 1;
    let sum = 0;
    for (let i = position, end = Math.min(position + 32, places.length); i < end; i++) {
      const place = places[i]!;
      sum += bytes[place]! + bytes[Math.min(place + 64, last)]!;
    }
    this.warmth = sum;
  }
}
