// How Hadoop frames snappy, LZ4 and LZO. A block is its raw length, then chunks (size, bytes) that add up to it.
import { checkedLength, type Input, type Parser } from "../parsing.ts";
import { type Codec, decodingWith, encodingWith, int32 } from "./codec.ts";

export interface RawCodec {
  name: string;
  /** The most that Hadoop's reader takes in one chunk: its buffer of 256 KiB, less the worst-case growth. */
  blockBytes: number;
  compress(bytes: Buffer): Uint8Array;
  /** Throws if the chunk holds more than `most` bytes. */
  decompress(chunk: Buffer, most: number): Buffer;
  /** How files in the algorithm's own framing begin, which Hadoop cannot read either. */
  foreignMagic?: number;
}

export function inHadoopBlocks(raw: RawCodec): Codec {
  return {
    ...decodingWith(raw.name, (input) => readBlocks(input, raw)),
    ...encodingWith(() => ({
      blockBytes: raw.blockBytes,
      block(bytes) {
        const chunk = raw.compress(bytes);
        return [int32(bytes.length, chunk.length), chunk];
      },
      trailer: (isEmpty) => (isEmpty ? [int32(0)] : []),
    })),
  };
}

function* readBlocks(input: Input, raw: RawCodec): Parser<Buffer> {
  while (!(yield* input.atEnd())) {
    const rawLength = yield* input.int32();
    if (input.position === 4 && rawLength >>> 0 === raw.foreignMagic) {
      throw new Error(`it is in ${raw.name}'s own frame format, not in Hadoop's. Decompress it, or use gzip or zstd`);
    }
    for (let left = checkedLength(rawLength); left > 0; ) {
      const bytes = raw.decompress(yield* input.take(yield* input.int32()), left);
      if (bytes.length === 0) throw new Error("a block is shorter than it says");
      left -= bytes.length;
      yield bytes;
    }
  }
}
