// A SequenceFile's header, which says what its records are and how they are compressed.
import { UserError } from "../../errors.ts";
import { readVInt, vintLength } from "../../hadoop/vints.ts";
import { type Writable, writableClass, writableOf } from "../../hadoop/writables.ts";
import { int32 } from "../codecs/codec.ts";
import type { Input, Parser } from "../parsing.ts";

const MAGIC = Buffer.from("SEQ\x06");
export const MARKER_BYTES = 16;

export interface Header {
  classes: { key: string; value: string };
  /** "record" compresses each value alone. */
  compression: "none" | "record" | "block";
  codecClass: string;
  /** The file's own random bytes, after an int32 of -1: the places from which it can be read. */
  sync: Buffer;
}

export const syncOf = (marker: Buffer): Buffer => Buffer.concat([int32(-1), marker]);

export function* readHeader(input: Input): Parser<never, Header & { end: number }> {
  if (!(yield* input.take(MAGIC.length)).equals(MAGIC)) throw new Error("it does not begin with SEQ and version 6");
  const classes = { key: yield* readText(input), value: yield* readText(input) };
  const [isCompressed, inBlocks] = yield* input.take(2);
  const codecClass = isCompressed ? yield* readText(input) : "";
  for (let metadata = 2 * (yield* input.int32()); metadata > 0; metadata--) yield* readText(input);
  const sync = syncOf(yield* input.take(MARKER_BYTES));
  const compression = !isCompressed ? "none" : inBlocks ? "block" : "record";
  return { classes, compression, codecClass, sync, end: input.position };
}

export function headerBytes({ classes, compression, codecClass, sync }: Header): Buffer {
  const text = writableOf(writableClass("Text"))!.write;
  const flags = Buffer.of(Number(compression !== "none"), Number(compression === "block"));
  const codec = compression === "none" ? [] : [text(codecClass)];
  const marker = sync.subarray(-MARKER_BYTES);
  return Buffer.concat([MAGIC, text(classes.key), text(classes.value), flags, ...codec, int32(0), marker]);
}

export function* vint(input: Input): Parser<never, number> {
  const [lead = 0] = yield* input.peek();
  return readVInt(yield* input.take(vintLength(lead)));
}

function* readText(input: Input): Parser<never, string> {
  return (yield* input.take(yield* vint(input))).toString();
}

/** `holder` names the file or the property that gave the class. */
export function requireWritable(className: string, holder: string): Writable {
  const writable = writableOf(className);
  if (writable) return writable;
  throw new UserError(
    `${holder}: ${className} is not one of Hadoop's common Writables, so only a Java job can use it.`,
  );
}
