// The files of the lzop tool, and the index by which hadoop-lzo splits them: the offset of each block, as an int64.
import { crc32 } from "node:zlib";
import { UserError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import type { InputFile, Split } from "../format.ts";
import { checkedLength, type Input, type Parser, parseOne, parseStream } from "../parsing.ts";
import { readFromStart, readOnward } from "../source.ts";
import { splitAtOffsets, wholeFile } from "../splits.ts";
import { adler32 } from "./adler32.ts";
import { type Block, type Codec, decodingWith, encodingWith, int32 } from "./codec.ts";
import { compressLzo, decompressLzo } from "./lzo.ts";

const MAGIC = Buffer.from("894c5a4f000d0a1a0a", "hex");
const FLAGS = {
  rawAdler: 0x1,
  storedAdler: 0x2,
  extra: 0x40,
  rawCrc: 0x100,
  storedCrc: 0x200,
  filter: 0x800,
  headerCrc: 0x1000,
};

/** Versions 1.01, 2.06 and 0.94; method and level; flags; mode; time; no name. */
const HEADER_FIELDS = Buffer.concat([
  Buffer.from("1010206009400105", "hex"),
  int32(FLAGS.rawAdler, 0o100644, 0, 0),
  Buffer.of(0),
]);

export const indexPathOf = (path: string): string => `${path}.index`;

export const lzop: Codec = {
  ...encodingWith(() => ({
    blockBytes: 245_693,
    header: Buffer.concat([MAGIC, HEADER_FIELDS, int32(adler32(HEADER_FIELDS))]),
    block(bytes) {
      const compressed = compressLzo(bytes);
      const stored = compressed.length < bytes.length ? compressed : Buffer.from(bytes);
      return [int32(bytes.length, stored.length, adler32(bytes)), stored];
    },
    trailer: () => [int32(0)],
  })),
  ...decodingWith("lzop", function* (input) {
    yield* readBlocks(input, yield* readHeader(input), (block) => block.bytes());
  }),
  blocks: { split: splitByIndex, read: readSplit },
};

/** The index of a file. */
export async function indexLzop(file: InputFile, store: Store): Promise<Buffer> {
  const offsets: number[] = [];
  const blocks = parseStream(
    readOnward(store, wholeFile(file)),
    { path: file.path, format: "lzop" },
    function* (input) {
      const flags = yield* readHeader(input);
      yield* readBlocks(input, flags, (block) => {
        if (block.flags !== flags)
          throw new UserError(`${file.path} joins lzop files with different checksums, so it cannot be split.`);
        return block.at;
      });
    },
  );
  for await (const at of blocks) offsets.push(at);
  return Buffer.from(BigInt64Array.from(offsets, BigInt).buffer).swap64();
}

/** With no index the file is one split. */
async function splitByIndex(file: InputFile, splitSize: number, store: Store): Promise<Split[]> {
  const index = await store.get(indexPathOf(file.path));
  if (!index) return [wholeFile(file)];
  const offsets = Array.from({ length: index.length >> 3 }, (_, block) => Number(index.readBigInt64BE(block * 8)));
  if (index.length % 8 !== 0 || offsets.some((at, block) => at >= file.size || at <= (offsets[block - 1] ?? 0))) {
    throw staleIndex(file.path);
  }
  return splitAtOffsets(file, splitSize, offsets);
}

const staleIndex = (path: string) =>
  new UserError(
    `${indexPathOf(path)} is not the index of ${path}, or that is damaged. Write it again with: windrow fs -lzoindex -f ${path}`,
  );

async function* readSplit(split: Split, store: Store): AsyncGenerator<Block> {
  const origin = { path: split.path, format: "lzop" };
  const flags = split.start > 0 ? await parseOne(readFromStart(store, split), origin, readHeader) : undefined;
  yield* parseStream(readOnward(store, split), { ...origin, start: split.start }, function* (input) {
    let isOnTrack = split.start === 0;
    try {
      yield* readBlocks(input, flags ?? (yield* readHeader(input)), ({ at, bytes }) => {
        const block = { at, bytes: bytes() };
        isOnTrack = true;
        return block;
      });
    } catch (error) {
      throw isOnTrack ? error : staleIndex(split.path);
    }
  });
}

/** Returns the flags. */
function* readHeader(input: Input): Parser<never, number> {
  if (!(yield* input.take(MAGIC.length)).equals(MAGIC)) throw new Error("it does not begin as an lzop file does");
  const fixed = yield* input.take(HEADER_FIELDS.length);
  const flags = fixed.readInt32BE(8);
  if (fixed.readUInt16BE(0) < 0x940 || flags & (FLAGS.filter | FLAGS.extra)) {
    throw new Error("it uses a filter or an extra field, or is from before lzop 0.94");
  }
  const header = Buffer.concat([fixed, yield* input.take(fixed.at(-1)!)]);
  const checksum = flags & FLAGS.headerCrc ? crc32(header) : adler32(header);
  if ((yield* input.int32()) >>> 0 !== checksum) throw new Error("its header has the wrong checksum");
  return flags;
}

interface StoredBlock {
  at: number;
  flags: number;
  bytes(): Buffer;
}

/** Yields what `use` makes of each block. Files may be joined end to end. */
function* readBlocks<Item>(input: Input, firstFlags: number, use: (block: StoredBlock) => Item): Parser<Item> {
  for (let flags = firstFlags; ; ) {
    const at = input.position;
    const rawLength = checkedLength(yield* input.int32());
    if (rawLength > 0) yield use({ at, flags, bytes: yield* readBlock(input, flags, rawLength) });
    else if (yield* input.atEnd()) return;
    else flags = yield* readHeader(input);
  }
}

/** Returns a function that decompresses the block, which an indexer never calls. */
function* readBlock(input: Input, flags: number, rawLength: number): Parser<never, () => Buffer> {
  const storedLength = yield* input.int32();
  const isCompressed = storedLength < rawLength;
  const adler = flags & FLAGS.rawAdler ? (yield* input.int32()) >>> 0 : undefined;
  const crc = flags & FLAGS.rawCrc ? (yield* input.int32()) >>> 0 : undefined;
  if (isCompressed && flags & FLAGS.storedAdler) yield* input.int32();
  if (isCompressed && flags & FLAGS.storedCrc) yield* input.int32();
  const stored = yield* input.take(storedLength);
  return () => {
    const bytes = isCompressed ? decompressLzo(stored, rawLength) : stored;
    const isSound = (adler === undefined || adler === adler32(bytes)) && (crc === undefined || crc === crc32(bytes));
    if (bytes.length !== rawLength || !isSound) throw new Error("a block has the wrong length or checksum");
    return bytes;
  };
}
