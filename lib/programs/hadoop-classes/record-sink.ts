// A task is a chain of sinks. A mapper, a combiner and a reducer are each one, whether a command or a library class.

import type { LineBatch } from "../../formats/format.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { ByteBuilder } from "./bytes.ts";
import type { RecordTypes } from "./types.ts";

export interface RecordSink {
  /** Takes a record, whose key and value are each in the form of its type. `bytes` is only lent. */
  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void;
  /** A quicker way to take lines, for a sink that has no use for their offsets. They are lent until `flow` ends. */
  addLines?(batch: LineBatch): void;
  /** Passes on what has gathered, and waits for room. It is called between batches. */
  flow(): Promise<void>;
  /** Passes on the rest, and ends the sinks after it. */
  end(): Promise<void>;
}

/** Makes a sink for records of the given types. */
export type Opener = (types: RecordTypes) => RecordSink;

/** A mapper, combiner or reducer: given what follows it, the way to start it. */
export type Operator = (next: Opener, context: OperatorContext) => Opener;

export interface OperatorContext {
  conf: Configuration;
  /** Whether the input format is TextInputFormat, whose keys some mappers leave out. */
  readsPlainText: boolean;
}

/** A sink that holds nothing back. */
export const passingTo = (next: RecordSink, add: RecordSink["add"]): RecordSink => ({
  add,
  flow: () => next.flow(),
  end: () => next.end(),
});

/** Hands `next` what `record` holds, of which the key is the part before `keyEnd`, and empties it. */
export function emit(record: ByteBuilder, keyEnd: number, next: Pick<RecordSink, "add">): void {
  const end = record.length;
  record.length = 0;
  next.add(record.bytes, 0, keyEnd, keyEnd, end);
}
