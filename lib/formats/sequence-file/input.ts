// A split of a SequenceFile owns the records that follow each sync that begins in it.
import { UserError } from "../../errors.ts";
import { readVInt, vintLength } from "../../hadoop/vints.ts";
import { asLines } from "../as-lines.ts";
import type { Codec } from "../codecs/codec.ts";
import { codecNamed, isNativeCodec } from "../codecs/index.ts";
import type { FormatContext, InputFormat, RecordBatch, Split } from "../format.ts";
import { type Input, type Parser, parseOne, parseStream } from "../parsing.ts";
import { readFromStart, readOnward } from "../source.ts";
import { splitFile } from "../splits.ts";
import { type Header, readHeader, requireWritable, vint } from "./header.ts";

const BATCH_BYTES = 1 << 20;

export const sequenceFileInput: InputFormat = { split: async (file, splitSize) => splitFile(file, splitSize), read };

export const sequenceFileAsTextInput: InputFormat = {
  split: sequenceFileInput.split,
  async *read(split, context) {
    for await (const batch of read(split, context)) yield asLines(batch);
  },
};

/** Records as they are stored, and where each begins. */
interface Stored {
  keys: Buffer[];
  values: Buffer[];
  offsets: number[];
}

async function* read(split: Split, { store }: FormatContext): AsyncGenerator<RecordBatch> {
  const origin = { path: split.path, format: "SequenceFile" };
  const header = await parseOne(readFromStart(store, split), origin, readHeader);
  const { classes, sync } = header;
  const [key, value] = [requireWritable(classes.key, split.path), requireWritable(classes.value, split.path)];
  const codec = await codecOf(header, split.path);
  const start = Math.max(split.start, header.end);

  yield* parseStream(readOnward(store, { ...split, start }), { ...origin, start }, function* (input) {
    if (split.start > 0 && !(yield* input.seek(sync, split.end))) return;
    while (!(yield* input.atEnd())) {
      if (yield* isAtSync(input)) {
        const isOwn = input.position < split.end;
        if (!(yield* input.take(sync.length)).equals(sync)) throw new Error("a sync marker is not the file's own");
        if (!isOwn) return;
      }
      const { keys, values, offsets } = yield* header.compression === "block"
        ? readBlock(input, codec!)
        : readRecords(input, codec);
      const resumeAt = (yield* isAtSync(input)) ? input.position : undefined;
      const records = { keys: keys.map(key.read), values: values.map(value.read), offsets };
      if (keys.length > 0) yield { kind: "records", count: keys.length, ...records, classes, resumeAt } as const;
    }
  });
}

async function codecOf({ compression, codecClass }: Header, path: string): Promise<Codec | undefined> {
  if (compression === "none") return undefined;
  if (!isNativeCodec(codecClass)) throw new UserError(`${path} needs the codec ${codecClass}, which windrow lacks.`);
  return codecNamed(codecClass).load();
}

/** No record's length begins with this byte. */
function* isAtSync(input: Input): Parser<never, boolean> {
  return (yield* input.peek())[0] === 0xff;
}

/** Reads up to the next sync, or about a megabyte. */
function* readRecords(input: Input, codec: Codec | undefined): Parser<never, Stored> {
  const stored: Stored = { keys: [], values: [], offsets: [] };
  const limit = input.position + BATCH_BYTES;
  while (input.position < limit && !(yield* input.atEnd()) && !(yield* isAtSync(input))) {
    stored.offsets.push(input.position);
    const length = yield* input.int32();
    const keyLength = yield* input.int32();
    stored.keys.push(yield* input.take(keyLength));
    const value = yield* input.take(length - keyLength);
    stored.values.push(codec && value.length > 0 ? codec.decompress(value) : value);
  }
  return stored;
}

function* readBlock(input: Input, codec: Codec): Parser<never, Stored> {
  if (yield* input.atEnd()) return { keys: [], values: [], offsets: [] };
  const offset = input.position;
  const count = yield* vint(input);
  function* column(): Parser<never, Buffer[]> {
    const lengths = codec.decompress(yield* input.take(yield* vint(input)));
    const stored = yield* input.take(yield* vint(input));
    const pieces = cut(stored.length > 0 ? codec.decompress(stored) : stored, lengths);
    if (pieces.length !== count) throw new Error(`a block of ${count} records holds ${pieces.length}`);
    return pieces;
  }
  const keys = yield* column();
  return { keys, values: yield* column(), offsets: keys.map(() => offset) };
}

function cut(bytes: Buffer, lengths: Buffer): Buffer[] {
  const pieces: Buffer[] = [];
  let start = 0;
  for (let at = 0; at < lengths.length; at += vintLength(lengths[at]!)) {
    const end = start + readVInt(lengths, at);
    pieces.push(bytes.subarray(start, end));
    start = end;
  }
  if (start !== bytes.length) throw new Error("a block's lengths do not add up");
  return pieces;
}
