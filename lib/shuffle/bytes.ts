// Byte work for the hot loops. For a few dozen bytes, a loop beats a call into Buffer's native methods several times.

const SHORT_COPY = 160;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Copies `from[start..end)` to `at`, and returns where the copy ends. */
export function copyBytes(from: DataView, start: number, end: number, to: DataView, at: number): number {
  const length = end - start;
  if (length > SHORT_COPY) {
    new Uint8Array(to.buffer, to.byteOffset + at, length).set(
      new Uint8Array(from.buffer, from.byteOffset + start, length),
    );
  } else if (length >= 4) {
    const last = length - 4;
    for (let i = 0; i < last; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
    to.setInt32(at + last, from.getInt32(start + last, true), true);
  } else {
    for (let i = 0; i < length; i++) to.setUint8(at + i, from.getUint8(start + i));
  }
  return at + length;
}

/** Orders by unsigned bytes, a prefix first. */
export function compareBytes(a: Buffer, aStart: number, aEnd: number, b: Buffer, bStart: number, bEnd: number): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i]! - b[bStart + i]!;
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Lengths are stored seven bits a byte, lowest first, with the top bit set on all bytes but the last. */
export function writeLength(bytes: Buffer, at: number, length: number): number {
  let end = at;
  let rest = length;
  for (; rest >= 0x80; rest >>>= 7) bytes[end++] = rest | 0x80;
  bytes[end] = rest;
  return end + 1;
}

export function readLength(bytes: Buffer, at: number): number {
  let byte = bytes[at]!;
  let length = byte & 0x7f;
  for (let i = 1; byte >= 0x80; i++) {
    byte = bytes[at + i]!;
    length |= (byte & 0x7f) << (7 * i);
  }
  return length;
}

export function sizeOfLength(length: number): number {
  return length < 0x80 ? 1 : (((31 - Math.clz32(length)) / 7) | 0) + 1;
}

/** Remembers the view of the buffer that it saw last, since making one costs as much as copying a record. */
export class ViewCache {
  #bytes = NO_BYTES;
  #view = viewOf(NO_BYTES);

  of(bytes: Buffer): DataView {
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#view = viewOf(bytes);
    }
    return this.#view;
  }
}
