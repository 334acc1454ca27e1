// Keys as bytes that sort as the keys do, so that the shuffle never has to decode one.
import { inspect } from "node:util";
import { UserError } from "../../errors.ts";
import { decodeText } from "../../formats/text/utf8.ts";
import { hashBytes } from "../../mapreduce/shuffle/partition.ts";
import type { Key } from "./define-job.ts";
import { Encoder, isBareString, kindOf, Tag } from "./encoder.ts";

/** Ends a tuple, or a string or bytes inside one. A zero among those bytes is followed by 0xff. */
const END = 0;

const double = new DataView(new ArrayBuffer(8));
const item = new Encoder();

export function encodeKey(key: unknown, out: Encoder): void {
  if (typeof key === "string") out.wholeString(key);
  else if (key instanceof Uint8Array) {
    out.byte(Tag.bytes);
    out.raw(key);
  } else encodeItem(key, out);
}

function encodeItem(key: unknown, out: Encoder): void {
  if (typeof key === "number") {
    encodeDouble(key, out);
    out.byte(0);
  } else if (typeof key === "bigint") {
    encodeBigInt(key, out);
  } else if (typeof key === "string") {
    item.end = 0;
    item.text(key);
    encodeDelimited(Tag.string, item.bytes, item.end, out);
  } else if (key instanceof Uint8Array) {
    encodeDelimited(Tag.bytes, key, key.length, out);
  } else if (Array.isArray(key)) {
    out.byte(Tag.list);
    for (const each of key) encodeItem(each, out);
    out.byte(END);
  } else {
    throw new TypeError(`A key must be a string, number, bigint, Uint8Array or an array of them, not ${kindOf(key)}.`);
  }
}

/** With the sign bit flipped, or for a negative number every bit, doubles sort as bytes. */
function encodeDouble(value: number, out: Encoder): void {
  if (Number.isNaN(value)) double.setBigUint64(0, 0x7ff8000000000000n);
  else double.setFloat64(0, value === 0 ? 0 : value);
  const flip = double.getInt32(0) >> 31;
  out.reserve(9);
  out.bytes[out.end] = Tag.number;
  out.bytes.writeInt32BE(double.getInt32(0) ^ (flip | 0x80000000), out.end + 1);
  out.end = out.bytes.writeInt32BE(double.getInt32(4) ^ flip, out.end + 5);
}

/** A bigint sorts among the numbers: it is the greatest double that is not above it, then what that leaves over. */
function encodeBigInt(value: bigint, out: Encoder): void {
  let floor = Number(value);
  if (!(Math.abs(floor) < Number.MAX_VALUE)) throw new RangeError("A bigint key must lie between -1e308 and 1e308.");
  if (BigInt(floor) > value) {
    double.setFloat64(0, floor);
    double.setBigInt64(0, double.getBigInt64(0) + (floor > 0 ? -1n : 1n));
    floor = double.getFloat64(0);
  }
  const digits = (value - BigInt(floor)).toString(16);
  const rest = Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex");
  encodeDouble(floor, out);
  out.byte(rest.length);
  out.raw(rest);
}

function encodeDelimited(tag: number, bytes: Uint8Array, length: number, out: Encoder): void {
  out.reserve(2 * length + 2);
  const target = out.bytes;
  let at = out.end;
  target[at++] = tag;
  for (let i = 0; i < length; i++) {
    target[at++] = bytes[i]!;
    if (bytes[i] === END) target[at++] = 0xff;
  }
  target[at] = END;
  out.end = at + 1;
}

export function decodeKey(bytes: Buffer, start: number, end: number): Key {
  if (isBareString(bytes, start, end)) return decodeText(bytes, start, end);
  if (bytes[start] === Tag.string) return decodeText(bytes, start + 1, end);
  if (bytes[start] === Tag.bytes) return Buffer.from(bytes.subarray(start + 1, end));
  return decodeItem(bytes, { at: start });
}

function decodeItem(bytes: Buffer, place: { at: number }): Key {
  const tag = bytes[place.at++];
  if (tag === Tag.number) return decodeNumber(bytes, place);
  if (tag === Tag.list) {
    const items: Key[] = [];
    while (bytes[place.at] !== END) items.push(decodeItem(bytes, place));
    place.at++;
    return items;
  }
  item.end = 0;
  for (; bytes[place.at] !== END || bytes[place.at + 1] === 0xff; place.at += bytes[place.at] === END ? 2 : 1) {
    item.byte(bytes[place.at]!);
  }
  place.at++;
  return tag === Tag.string ? decodeText(item.bytes, 0, item.end) : Buffer.from(item.bytes.subarray(0, item.end));
}

function decodeNumber(bytes: Buffer, place: { at: number }): number | bigint {
  const flip = ~(bytes.readInt32BE(place.at) >> 31);
  double.setInt32(0, bytes.readInt32BE(place.at) ^ (flip | 0x80000000));
  double.setInt32(4, bytes.readInt32BE(place.at + 4) ^ flip);
  const restLength = bytes[place.at + 8]!;
  place.at += 9 + restLength;
  if (restLength === 0) return double.getFloat64(0);
  return BigInt(double.getFloat64(0)) + BigInt(`0x${bytes.toString("hex", place.at - restLength, place.at)}`);
}

/** Where the first `items` items of a tuple end. Throws for a key that does not have them. */
export function groupEnd(bytes: Buffer, start: number, end: number, items: number): number {
  let at = start + 1;
  for (let left = items; left > 0; left--) {
    if (start === end || bytes[start] !== Tag.list || bytes[at] === END) {
      const key = inspect(decodeKey(bytes, start, end), { maxStringLength: 200, breakLength: Infinity });
      throw new UserError(
        `With groupBy: ${items}, each key must be an array at least that long, but map emitted ${key}.`,
      );
    }
    at = itemEnd(bytes, at);
  }
  return at;
}

function itemEnd(bytes: Buffer, start: number): number {
  let at = start + 1;
  if (bytes[start] === Tag.number) return at + 9 + bytes[at + 8]!;
  if (bytes[start] === Tag.list) while (bytes[at] !== END) at = itemEnd(bytes, at);
  else while (bytes[at] !== END || bytes[at + 1] === 0xff) at += bytes[at] === END ? 2 : 1;
  return at + 1;
}

/** Reads keys as `reduce` is given them: whole, or only the items that they are grouped by. */
export const groupDecoder = (groupBy: number | undefined): typeof decodeKey =>
  groupBy === undefined ? decodeKey : (bytes, start, end) => (decodeKey(bytes, start, end) as Key[]).slice(0, groupBy);

/** The hash of the Writable that a Hadoop job would use: Text, BytesWritable, LongWritable or DoubleWritable. */
export function hashKey(bytes: Buffer, start: number, end: number): number {
  if (isBareString(bytes, start, end)) return hashBytes(bytes, start, end);
  if (bytes[start] !== Tag.number) return hashBytes(bytes, start + 1, end);
  const value = decodeNumber(bytes, { at: start + 1 });
  if (typeof value === "bigint") return Number(BigInt.asIntN(32, value));
  return Number.isInteger(value) ? value | 0 : double.getInt32(4);
}
