import { compareBytes } from "../../bytes.ts";

/** The hash of Hadoop's Text and BytesWritable. KeyFieldBasedPartitioner is the same from a `seed` of 0. */
export function hashBytes(bytes: Buffer, start: number, end: number, seed = 1): number {
  let hash = seed;
  for (let i = start; i < end; i++) hash = (Math.imul(hash, 31) + ((bytes[i]! << 24) >> 24)) | 0;
  return hash;
}

/** Hadoop's HashPartitioner. */
export const partitionOfHash = (hash: number, reducers: number): number => (hash & 0x7fffffff) % reducers;

/** Places keys between sorted `boundaries`. A key equal to one goes to the higher partition. */
export function rangePartitioner(boundaries: Buffer[]): (bytes: Buffer, start: number, end: number) => number {
  return (bytes, start, end) => {
    let low = 0;
    let high = boundaries.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const boundary = boundaries[middle]!;
      if (compareBytes(bytes, start, end, boundary, 0, boundary.length) < 0) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
