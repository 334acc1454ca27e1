const MODULUS = 65521;

/** The most bytes that can be summed before the sums pass 31 bits. */
const RUN = 3800;

/** The Adler-32 checksum of `bytes`, carrying on from `previous`. Node's zlib does not offer it. */
export function adler32(bytes: Uint8Array, previous = 1): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let at = 0; at < bytes.length; ) {
    for (const end = Math.min(bytes.length, at + RUN); at < end; at++) {
      low += bytes[at]!;
      high += low;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return high * 0x10000 + low;
}
