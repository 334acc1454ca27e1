import lz4js from "lz4js";
import { inHadoopBlocks } from "./hadoop-blocks.ts";

const MAX_GROWTH = 255;
const recentMatches = new Uint32Array(1 << 16);

function compressLz4(bytes: Buffer): Uint8Array {
  const chunk = Buffer.allocUnsafe(lz4js.compressBound(bytes.length));
  const length = lz4js.compressBlock(bytes, chunk, 0, bytes.length, recentMatches.fill(0));
  return length > 0 ? chunk.subarray(0, length) : asLiterals(bytes);
}

/** lz4js writes nothing when it finds no match. */
function asLiterals(bytes: Buffer): Buffer {
  if (bytes.length < 15) return Buffer.concat([Buffer.of(bytes.length << 4), bytes]);
  const rest = bytes.length - 15;
  return Buffer.concat([Buffer.of(0xf0), Buffer.alloc(Math.floor(rest / 255), 255), Buffer.of(rest % 255), bytes]);
}

export function decompressLz4(chunk: Uint8Array, most: number): Buffer {
  const bytes = Buffer.alloc(Math.min(most, chunk.length * MAX_GROWTH));
  const length = lz4js.decompressBlock(chunk, bytes, 0, chunk.length, 0);
  if (!(length <= bytes.length)) throw new Error("a block is longer than it says");
  return bytes.subarray(0, length);
}

export const lz4 = inHadoopBlocks({
  name: "LZ4",
  blockBytes: 261_100,
  compress: compressLz4,
  decompress: decompressLz4,
  foreignMagic: 0x04224d18,
});
