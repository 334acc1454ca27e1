import { snappyUncompress } from "hyparquet/src/snappy.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { MAX_BLOCK_BYTES } from "../parsing.ts";
import { inHadoopBlocks } from "./hadoop-blocks.ts";

export const compressSnappy = snappyCompress;

export function decompressSnappy(chunk: Buffer, most = MAX_BLOCK_BYTES): Buffer {
  let length = 0;
  for (let at = 0; at === 0 || chunk[at - 1]! >= 0x80; at++) length += (chunk.readUInt8(at) & 0x7f) * 128 ** at;
  if (!(length <= most)) throw new Error("a block is longer than it says");
  const bytes = Buffer.allocUnsafe(length);
  snappyUncompress(chunk, bytes);
  return bytes;
}

export const snappy = inHadoopBlocks({
  name: "snappy",
  blockBytes: 218_422,
  compress: compressSnappy,
  decompress: decompressSnappy,
  foreignMagic: 0xff060000,
});
