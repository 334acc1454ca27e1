// Byte work for the hot loops. For a few dozen bytes, a loop beats a call into Buffer's native methods several times.

const SHORT_COPY = 200;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Copies `from[start..end)` to `at`, and returns where the copy ends. */
export function copyBytes(from: DataView, start: number, end: number, to: DataView, at: number): number {
  const length = end - start;
  if (length > SHORT_COPY) {
    new Uint8Array(to.buffer, to.byteOffset + at, length).set(
      new Uint8Array(from.buffer, from.byteOffset + start, length),
    );
  } else if (length >= 8) {
    const last = length - 8;
    for (let i = 0; i < last; i += 8) copyEight(from, start + i, to, at + i);
    copyEight(from, start + last, to, at + last);
  } else if (length >= 4) {
    to.setInt32(at, from.getInt32(start, true), true);
    to.setInt32(at + length - 4, from.getInt32(end - 4, true), true);
  } else {
    for (let i = 0; i < length; i++) to.setUint8(at + i, from.getUint8(start + i));
  }
  return at + length;
}

/** A double moves eight bytes in half the time of two integers. Only a NaN is not promised to keep its bits. */
function copyEight(from: DataView, start: number, to: DataView, at: number): void {
  const bits = from.getFloat64(start, true);
  if (Number.isNaN(bits)) {
    to.setInt32(at, from.getInt32(start, true), true);
    to.setInt32(at + 4, from.getInt32(start + 4, true), true);
  } else {
    to.setFloat64(at, bits, true);
  }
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
  const first = bytes[at]!;
  return first < 0x80 ? first : readLongLength(bytes, at);
}

function readLongLength(bytes: Buffer, at: number): number {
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

const views = new WeakMap<Uint8Array, DataView>();

function keptViewOf(bytes: Uint8Array): DataView {
  const view = viewOf(bytes);
  views.set(bytes, view);
  return view;
}

/** Making a view costs more than copying a record. So views are kept, and the last one used is kept at hand. */
export class ViewCache {
  #bytes: Uint8Array = NO_BYTES;
  #view = viewOf(NO_BYTES);

  of(bytes: Uint8Array): DataView {
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#view = views.get(bytes) ?? keptViewOf(bytes);
    }
    return this.#view;
  }
}
