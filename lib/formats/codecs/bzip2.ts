// bzip2. Its blocks are independent: each is cut out and decoded as a stream of its own, so a file can be split.
import { type Input, type Parser, parseStream } from "../parsing.ts";
import { readOnward } from "../source.ts";
import { splitFile } from "../splits.ts";
import { BitWriter, END_MARKER, findMarker, isMarker, MARKER_BITS, readBits } from "./bzip2-bits.ts";
import { type Codec, decodingWith, type Encoder, encodingWith, int32 } from "./codec.ts";
import { type Libbzip2, loadLibbzip2 } from "./libbzip2.ts";

const HEADER = Buffer.from("BZh9");
const HEADER_BITS = HEADER.length * 8;
const CHECKSUM_BITS = 32;
const MAX_STORED_BYTES = 2_500_000;

/** This much always fits in one block, even if its first stage grows it by a quarter. */
const ONE_BLOCK_BYTES = 719_000;

let library: Promise<Libbzip2> | undefined;

export async function loadBzip2(): Promise<Codec> {
  library ??= loadLibbzip2();
  const lib = await library;
  return {
    ...encodingWith(() => encoder(lib)),
    ...decodingWith("bzip2", (input) => readBlocks(input, (stream) => lib.decompress(stream))),
    blocks: {
      split: async (file, splitSize) => splitFile(file, splitSize),
      read: (split, store) =>
        parseStream(readOnward(store, split), { path: split.path, format: "bzip2", start: split.start }, (input) =>
          readBlocks(input, (stream, at) => ({ at, bytes: lib.decompress(stream) })),
        ),
    },
  };
}

/** Writes one stream, not one a block: some readers stop at the end of the first. */
function encoder(lib: Libbzip2): Encoder {
  const bits = new BitWriter();
  let checksum = 0;
  return {
    blockBytes: ONE_BLOCK_BYTES,
    header: HEADER,
    block(bytes) {
      const stream = lib.compress(bytes);
      const end = findMarker(stream, stream.length * 8 - MARKER_BITS - CHECKSUM_BITS - 7);
      checksum = ((checksum << 1) | (checksum >>> 31)) ^ readBits(stream, HEADER_BITS + MARKER_BITS, CHECKSUM_BITS);
      return [bits.write(stream, HEADER_BITS, end)];
    },
    trailer: () => endOfStream(bits, checksum),
  };
}

function endOfStream(bits: BitWriter, checksum: number): Buffer[] {
  return [bits.write(Buffer.from(END_MARKER.toString(16), "hex")), bits.write(int32(checksum)), bits.finish()];
}

/** Yields what `use` makes of each block from the input's position on, given as a stream with its place in the file. */
function* readBlocks<Item>(input: Input, use: (stream: Buffer, at: number) => Item): Parser<Item> {
  // The input stays at the byte in which the current marker begins, and `bit` counts from there.
  let bit = input.position === 0 ? yield* passHeader(input) : yield* nextMarker(input, 0);
  while (bit >= 0) {
    input.skip(bit >> 3);
    bit &= 7;
    if (readBits(yield* input.peek(7), bit, MARKER_BITS) === END_MARKER) {
      yield* input.take(Math.ceil((bit + MARKER_BITS + CHECKSUM_BITS) / 8));
      bit = (yield* input.atEnd()) ? -1 : yield* passHeader(input);
    } else {
      const end = yield* nextMarker(input, bit + MARKER_BITS);
      if (end < 0) throw new Error("it ends too soon");
      yield use(streamOf(yield* input.peek(), bit, end), input.position);
      bit = end;
    }
  }
}

function* passHeader(input: Input): Parser<never, number> {
  const header = yield* input.take(HEADER.length);
  if (!/^BZh[1-9]$/.test(header.toString("latin1")) || !isMarker(yield* input.peek(6), 0)) {
    throw new Error("a stream does not begin as it should");
  }
  return 0;
}

/** Returns -1 if the file ends first. */
function* nextMarker(input: Input, from: number): Parser<never, number> {
  for (let searched = 0; searched < MAX_STORED_BYTES; ) {
    const bytes = yield* input.peek(searched + 1);
    if (bytes.length === searched) return -1;
    const bit = findMarker(bytes, Math.max(from, (searched - 7) * 8));
    if (bit >= 0) return bit;
    searched = bytes.length;
  }
  throw new Error("a block has no end");
}

function streamOf(bytes: Buffer, from: number, to: number): Buffer {
  const bits = new BitWriter();
  const block = bits.write(bytes, from, to);
  return Buffer.concat([HEADER, block, ...endOfStream(bits, readBits(bytes, from + MARKER_BITS, CHECKSUM_BITS))]);
}
