// A task is a chain of stages. A mapper, a combiner and a reducer are each one, whether a command or a library class.

import type { LineBatch } from "../../formats/format.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { ByteBuilder } from "./bytes.ts";
import type { RecordTypes } from "./types.ts";

export interface Stage {
  /** Takes a record, whose key and value are each in the form of its type. `bytes` is only lent. */
  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void;
  /** A quicker way to take lines, for a stage that has no use for their offsets. They are lent until `flow` ends. */
  addLines?(batch: LineBatch): void;
  /** Passes on what has gathered, and waits for room. It is called between batches. */
  flow(): Promise<void>;
  /** Passes on the rest, and ends the stages after it. */
  end(): Promise<void>;
}

/** Makes a stage for records of the given types. */
export type Opener = (types: RecordTypes) => Stage;

/** A mapper, combiner or reducer: given what follows it, the way to start it. */
export type Step = (next: Opener, context: StepContext) => Opener;

export interface StepContext {
  conf: Configuration;
  /** Whether the input format is TextInputFormat, whose keys some mappers leave out. */
  readsPlainText: boolean;
}

/** A stage that holds nothing back. */
export const passingTo = (next: Stage, add: Stage["add"]): Stage => ({
  add,
  flow: () => next.flow(),
  end: () => next.end(),
});

/** Hands `next` what `record` holds, of which the key is the part before `keyEnd`, and empties it. */
export function emit(record: ByteBuilder, keyEnd: number, next: Pick<Stage, "add">): void {
  const end = record.length;
  record.length = 0;
  next.add(record.bytes, 0, keyEnd, keyEnd, end);
}
