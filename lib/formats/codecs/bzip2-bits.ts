// bzip2's blocks and its end of stream each begin with a 48-bit marker, which may lie at any bit.

const BLOCK_MARKER = 0x314159265359;
export const END_MARKER = 0x177245385090;
export const MARKER_BITS = 48;

/** Whatever its shift, a marker fills the two bytes after its first. This says which pairs are worth a closer look. */
const COULD_BE_MARKER = new Uint8Array(1 << 16);
for (const marker of [BLOCK_MARKER, END_MARKER]) {
  for (let shift = 0; shift < 8; shift++) COULD_BE_MARKER[Math.floor(marker / 2 ** (24 + shift)) & 0xffff] = 1;
}

/** Up to 48 bits as a number; NaN if they pass the end. */
export function readBits(bytes: Buffer, from: number, count: number): number {
  if (from + count > bytes.length * 8) return Number.NaN;
  let value = 0;
  for (let bit = from; bit < from + count; bit++) value = value * 2 + ((bytes[bit >> 3]! >> (7 - (bit & 7))) & 1);
  return value;
}

export const isMarker = (bytes: Buffer, bit: number): boolean =>
  [BLOCK_MARKER, END_MARKER].includes(readBits(bytes, bit, MARKER_BITS));

/** The first marker at or after the bit `from`, or -1. */
export function findMarker(bytes: Buffer, from: number): number {
  for (let at = from >> 3; at + 6 <= bytes.length; at++) {
    if (!COULD_BE_MARKER[(bytes[at + 1]! << 8) | bytes[at + 2]!]) continue;
    for (let bit = Math.max(from, at * 8); bit < at * 8 + 8; bit++) if (isMarker(bytes, bit)) return bit;
  }
  return -1;
}

/** Joins runs of bits into bytes. */
export class BitWriter {
  /** The bits that do not yet fill a byte. */
  #carry = 0;
  #carried = 0;

  /** Adds the bits of `bytes` from `from` up to `to`, and returns the bytes that are now complete. */
  write(bytes: Buffer, from = 0, to = bytes.length * 8): Buffer {
    const out = Buffer.allocUnsafe((this.#carried + to - from) >> 3);
    let size = 0;
    for (let bit = from; bit < to; ) {
      const count = Math.min(8 - (bit & 7), to - bit);
      this.#carry = (this.#carry << count) | ((bytes[bit >> 3]! >> (8 - (bit & 7) - count)) & ((1 << count) - 1));
      this.#carried += count;
      bit += count;
      if (this.#carried >= 8) {
        this.#carried -= 8;
        out[size++] = this.#carry >> this.#carried;
      }
    }
    return out;
  }

  /** The last byte, filled up with zeros; or nothing. */
  finish(): Buffer {
    return this.write(Buffer.of(0), 0, (8 - this.#carried) & 7);
  }
}
