// Reducing by key, and Hadoop's sum reducers.

import { compareBytes } from "../../bytes.ts";
import { UserError } from "../../errors.ts";
import { FoldTable } from "../../mapreduce/shuffle/fold-table.ts";
import { ByteBuilder } from "./bytes.ts";
import { addLongs, appendLong, type Long, readLong } from "./longs.ts";
import { emit, type Operator, type RecordSink } from "./record-sink.ts";
import { INT, type RecordType, type RecordTypes } from "./types.ts";

/** Takes the values of one key. */
export interface Group {
  add(bytes: Buffer, start: number, end: number): void;
  finish(): void;
}

/** Starts a group for each run of equal keys. The `key` that `start` is given lasts until its group has finished. */
export function byKey(next: RecordSink, start: (key: ByteBuilder) => Group): RecordSink {
  const key = new ByteBuilder();
  let group: Group | undefined;
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      if (!group || compareBytes(key.bytes, 0, key.length, bytes, keyStart, keyEnd) !== 0) {
        group?.finish();
        key.length = 0;
        key.append(bytes, keyStart, keyEnd);
        group = start(key);
      }
      group.add(bytes, valueStart, valueEnd);
    },
    flow: () => next.flow(),
    end() {
      group?.finish();
      return next.end();
    },
  };
}

const addInts = (a: Long, b: Long) => (Number(a) + Number(b)) | 0;

function adderOf(type: RecordType, { value }: RecordTypes): (a: Long, b: Long) => Long {
  if (value !== type) throw new UserError(`The sum reducer adds ${type.name} values, and was given ${value.name}.`);
  return type === INT ? addInts : addLongs;
}

/** IntSumReducer or LongSumReducer. */
export const sum =
  (type: RecordType): Operator =>
  (open) =>
  (types) => {
    const add = adderOf(type, types);
    const next = open(types);
    return byKey(next, (key) => {
      let total: Long = 0;
      return {
        add(bytes, start) {
          total = add(total, readLong(bytes, start));
        },
        finish() {
          const keyEnd = key.length;
          appendLong(total, key);
          emit(key, keyEnd, next);
        },
      };
    });
  };

/** The same sums over records in any order, in a hash table: most never reach the sort. */
export const foldedSum =
  (type: RecordType): Operator =>
  (open) =>
  (types) => {
    const next = open(types);
    const record = new ByteBuilder();
    const table = new FoldTable(adderOf(type, types), (bytes, keyStart, keyEnd, total) => {
      record.append(bytes, keyStart, keyEnd);
      appendLong(total, record);
      emit(record, keyEnd - keyStart, next);
    });
    return {
      add: (bytes, keyStart, keyEnd, valueStart) => table.add(bytes, keyStart, keyEnd, readLong(bytes, valueStart)),
      flow: () => next.flow(),
      end() {
        table.flush();
        return next.end();
      },
    };
  };
