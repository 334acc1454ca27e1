// A sorted run is records in checksummed blocks, none spanning two partitions. docs/stored-formats.md has the layout.
import { crc32 } from "node:zlib";
import { copyBytes, NO_BYTES, readLength, sizeOfLength, ViewCache, viewOf, writeLength } from "../../bytes.ts";
import { UserError } from "../../errors.ts";
import type { Collector } from "./records.ts";

/** The checksum of all that follows it, the length of the records, and their partition. */
const HEADER_BYTES = 12;
const BLOCK_BYTES = 256 << 10;

const MAX_RECORD_BYTES = 512 << 20;
/** The most that the two lengths before a key and its value take. */
export const LENGTHS_BYTES = 10;

export interface BlockCodec {
  compress(bytes: Uint8Array): Uint8Array;
  decompress(bytes: Uint8Array): Uint8Array;
}

/** The chunks of a run, or of a range of its partitions. Called when they are needed, and only once. */
export type SortedRunSource = () => AsyncIterable<Buffer> | Iterable<Buffer>;

export interface Block {
  partition: number;
  records: Buffer;
}

/** Writes a record's two lengths, key and value at `at`, and returns where it ends. */
export function putRecord(
  to: Buffer,
  toView: DataView,
  at: number,
  from: DataView,
  keyStart: number,
  keyEnd: number,
  valueStart: number,
  valueEnd: number,
): number {
  const start = writeLength(to, writeLength(to, at, keyEnd - keyStart), valueEnd - valueStart);
  if (keyEnd === valueStart) return copyBytes(from, keyStart, valueEnd, toView, start);
  return copyBytes(from, valueStart, valueEnd, toView, copyBytes(from, keyStart, keyEnd, toView, start));
}

export function checkRecordSize(size: number): void {
  if (size > MAX_RECORD_BYTES) {
    throw new UserError(`A key and its value take ${size} bytes together. The limit is ${MAX_RECORD_BYTES >> 20} MiB.`);
  }
}

/** A place in a buffer of records. */
export class RecordCursor {
  bytes = NO_BYTES;
  keyStart = 0;
  keyEnd = 0;
  valueEnd = 0;

  moveTo(at: number): void {
    const bytes = this.bytes;
    const keyLength = readLength(bytes, at);
    const second = at + sizeOfLength(keyLength);
    const valueLength = readLength(bytes, second);
    this.keyStart = second + sizeOfLength(valueLength);
    this.keyEnd = this.keyStart + keyLength;
    this.valueEnd = this.keyEnd + valueLength;
  }
}

/** Takes records in order of partition, and hands each finished block to `push`. */
export class SortedRunWriter implements Collector {
  records = 0;
  /** For each partition that has records, in order: its number, and where in the run it ends. */
  readonly ends = new Map<number, number>();
  #size = 0;
  #partition = -1;
  #block = NO_BYTES;
  #view = viewOf(NO_BYTES);
  #end = HEADER_BYTES;
  readonly #views = new ViewCache();

  constructor(
    private readonly push: (block: Buffer) => void,
    private readonly codec?: BlockCodec,
  ) {}

  add(partition: number, bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const size = LENGTHS_BYTES + keyEnd - keyStart + valueEnd - valueStart;
    if (partition !== this.#partition || this.#end + size > this.#block.length) this.#startBlock(partition, size);
    const from = this.#views.of(bytes);
    this.#end = putRecord(this.#block, this.#view, this.#end, from, keyStart, keyEnd, valueStart, valueEnd);
    this.records++;
  }

  finish(): void {
    if (this.#end === HEADER_BYTES) return;
    let block = this.#block.subarray(0, this.#end);
    if (this.codec) {
      block = Buffer.concat([block.subarray(0, HEADER_BYTES), this.codec.compress(block.subarray(HEADER_BYTES))]);
    }
    block.writeUInt32LE(block.length - HEADER_BYTES, 4);
    block.writeUInt32LE(this.#partition, 8);
    block.writeUInt32LE(crc32(block.subarray(4)), 0);
    this.#size += block.length;
    this.ends.set(this.#partition, this.#size);
    // What is left of the buffer serves the next block, so that many small partitions do not take a buffer each.
    this.#block = this.#block.subarray(this.#end);
    this.#end = HEADER_BYTES;
    this.push(block);
  }

  #startBlock(partition: number, size: number): void {
    this.finish();
    this.#partition = partition;
    if (HEADER_BYTES + size > this.#block.length) {
      this.#block = Buffer.allocUnsafeSlow(Math.max(BLOCK_BYTES, HEADER_BYTES + size));
    }
    this.#view = viewOf(this.#block);
  }
}

/** Cuts a run's chunks into blocks, and checks each. */
export async function* readBlocks(source: SortedRunSource, codec?: BlockCodec): AsyncGenerator<Block> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let needed = HEADER_BYTES;
  for await (let chunk of source()) {
    // Only a block that straddles two chunks is copied.
    while (pendingBytes + chunk.length >= needed) {
      const rest = needed - pendingBytes;
      const bytes = pendingBytes === 0 ? chunk.subarray(0, rest) : Buffer.concat([...pending, chunk.subarray(0, rest)]);
      if (needed === HEADER_BYTES) {
        needed += bytes.readUInt32LE(4);
        if (needed === HEADER_BYTES || needed > 2 * MAX_RECORD_BYTES) throw damaged("a block's length is wrong");
        continue;
      }
      yield openBlock(bytes, codec);
      chunk = chunk.subarray(rest);
      pending = [];
      pendingBytes = 0;
      needed = HEADER_BYTES;
    }
    if (chunk.length > 0) pending.push(chunk);
    pendingBytes += chunk.length;
  }
  if (pendingBytes > 0) throw damaged("it ends inside a block");
}

function openBlock(block: Buffer, codec: BlockCodec | undefined): Block {
  if (crc32(block.subarray(4)) !== block.readUInt32LE(0)) throw damaged("a block fails its checksum");
  const stored = block.subarray(HEADER_BYTES);
  const { buffer, byteOffset, length } = codec ? codec.decompress(stored) : stored;
  return { partition: block.readUInt32LE(8), records: Buffer.from(buffer, byteOffset, length) };
}

/** Not a UserError: the damage may have happened on the way, and another attempt reads the run again. */
const damaged = (how: string) => new Error(`Shuffle data is damaged: ${how}.`);
