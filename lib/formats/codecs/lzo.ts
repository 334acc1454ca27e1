// LZO1X. The libraries for it are under the GPL or need a native build.
//
// A stream is instructions, each a run of literal bytes or a copy of earlier output. The low two bits of a copy give
// up to three literals that follow it, and the meaning of a first byte under 16 depends on how many came before.
import { inHadoopBlocks } from "./hadoop-blocks.ts";

const NEAR = 0x4000;
const END_OF_STREAM = [0x11, 0, 0];

/** Throws if the chunk is malformed, or holds more than `most` bytes. */
export function decompressLzo(chunk: Buffer, most: number): Buffer {
  const out = Buffer.allocUnsafe(most);
  let at = 0;
  let size = 0;

  /** A length of zero goes on in the following bytes: 255 for each zero, and then the first that is not. */
  function lengthOf(bits: number, mask: number): number {
    if (bits & mask) return bits & mask;
    let length = mask;
    for (; chunk[at] === 0; at++) length += 255;
    return length + chunk.readUInt8(at++);
  }

  function copy(from: Buffer, start: number, length: number): void {
    if (start < 0 || size + length > most || start + length > from.length) throw new Error("a block is malformed");
    for (let next = start; next < start + length; ) out[size++] = from[next++]!;
  }

  function copyLiterals(count: number): number {
    copy(chunk, at, count);
    at += count;
    return count;
  }

  let literals = chunk[0]! > 17 ? copyLiterals(chunk[at++]! - 17) : 0;
  for (;;) {
    const code = chunk.readUInt8(at++);
    if (code < 16 && literals === 0) literals = copyLiterals(3 + lengthOf(code, 15));
    else if (code < 16) {
      const distance = (chunk.readUInt8(at++) << 2) + (code >> 2) + (literals < 4 ? 1 : 2049);
      copy(out, size - distance, literals < 4 ? 2 : 3);
      literals = copyLiterals(code & 3);
    } else if (code >= 64) {
      const distance = (chunk.readUInt8(at++) << 3) + ((code >> 2) & 7) + 1;
      copy(out, size - distance, (code >> 5) + 1);
      literals = copyLiterals(code & 3);
    } else {
      const length = 2 + lengthOf(code, code >= 32 ? 31 : 7);
      const word = chunk.readUInt16LE(at);
      at += 2;
      const distance = (word >> 2) + (code >= 32 ? 1 : NEAR + ((code & 8) << 11));
      if (code < 32 && distance === NEAR) return out.subarray(0, size);
      copy(out, size - distance, length);
      literals = copyLiterals(word & 3);
    }
  }
}

const HASH_BITS = 14;
const lastSeen = new Int32Array(1 << HASH_BITS);

/** Greedy, and with one kind of copy: four bytes or more, from up to 16 KiB back. */
export function compressLzo(bytes: Buffer): Buffer {
  const out = Buffer.allocUnsafe(bytes.length + (bytes.length >> 4) + 67);
  let size = 0;

  function writeLength(code: number, mask: number, length: number): void {
    out[size++] = length <= mask ? code | length : code;
    if (length <= mask) return;
    let rest = length - mask;
    for (; rest > 255; rest -= 255) out[size++] = 0;
    out[size++] = rest;
  }

  function writeLiterals(start: number, end: number): void {
    const count = end - start;
    if (count > 3) writeLength(0, 15, count - 3);
    else if (size > 0) out[size - 2]! |= count;
    else if (count > 0) out[size++] = 17 + count;
    for (let at = start; at < end; ) out[size++] = bytes[at++]!;
  }

  lastSeen.fill(-NEAR - 1);
  let written = 0;
  for (let at = 0; at + 4 <= bytes.length; ) {
    const word = bytes.readInt32LE(at);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const distance = at - lastSeen[slot]!;
    lastSeen[slot] = at;
    if (distance > NEAR || bytes.readInt32LE(at - distance) !== word) {
      at++;
      continue;
    }
    let end = at + 4;
    while (end < bytes.length && bytes[end] === bytes[end - distance]) end++;
    writeLiterals(written, at);
    writeLength(32, 31, end - at - 2);
    size = out.writeUInt16LE((distance - 1) << 2, size);
    at = written = end;
  }
  writeLiterals(written, bytes.length);
  out.set(END_OF_STREAM, size);
  return out.subarray(0, size + END_OF_STREAM.length);
}

export const lzo = inHadoopBlocks({
  name: "LZO",
  blockBytes: 245_693,
  compress: compressLzo,
  decompress: decompressLzo,
});
