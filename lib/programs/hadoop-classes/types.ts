// Hadoop's key and value classes, as sinks hold them: in bytes that sort as the class does.
import { isUtf8 } from "node:buffer";
import { bufferOf, textOf } from "../../formats/datum-text.ts";
import type { Datum } from "../../formats/format.ts";
import { javaDouble, javaFloat } from "../../hadoop/java-numbers.ts";
import { vintOf } from "../../hadoop/vints.ts";
import { writableClass } from "../../hadoop/writables.ts";
import { hashBytes } from "../../mapreduce/shuffle/partition.ts";
import type { ByteBuilder } from "./bytes.ts";
import { appendLong, readLong } from "./longs.ts";

export interface RecordType {
  /** Its class in org.apache.hadoop.io. */
  name: string;
  encode(datum: Datum, to: ByteBuilder): void;
  decode(bytes: Buffer, start: number, end: number): Datum;
  /** Java's toString. */
  text(bytes: Buffer, start: number, end: number): string;
  /** Java's hashCode. */
  hash(bytes: Buffer, start: number, end: number): number;
  /** How many bytes Hadoop would store it in. */
  size(bytes: Buffer, start: number, end: number): number;
}

export interface RecordTypes {
  key: RecordType;
  value: RecordType;
}

export const TEXT: RecordType = {
  name: "Text",
  encode: (datum, to) => (datum instanceof Uint8Array ? to.append(bufferOf(datum)) : to.appendText(textOf(datum))),
  decode(bytes, start, end) {
    const text = bytes.subarray(start, end);
    return isUtf8(text) ? text.toString() : Buffer.from(text);
  },
  text: (bytes, start, end) => bytes.toString("utf8", start, end),
  hash: hashBytes,
  size: (_, start, end) => end - start + (end - start < 0x80 ? 1 : vintOf(end - start).length),
};

export const BYTES: RecordType = {
  ...TEXT,
  name: "BytesWritable",
  decode: (bytes, start, end) => Buffer.from(bytes.subarray(start, end)),
  size: (_, start, end) => end - start + 4,
  text: (bytes, start, end) => textOf(bytes.subarray(start, end)),
};

export const NULL: RecordType = {
  name: "NullWritable",
  encode() {},
  decode: () => null,
  text: () => "(null)",
  hash: () => 0,
  size: () => 0,
};

/** The key in a format whose records have none. Unlike a NullWritable, no command is shown it. */
export const NO_KEY: RecordType = { ...NULL };

const BOOLEAN: RecordType = {
  name: "BooleanWritable",
  encode: (datum, to) => to.appendByte(datum ? 1 : 0),
  decode: (bytes, start) => bytes[start] === 1,
  text: (bytes, start) => String(bytes[start] === 1),
  hash: (bytes, start) => 1 - bytes[start]!,
  size: () => 1,
};

/** One with no `size` is stored as a VLong. */
const whole = (name: string, size?: number): RecordType => ({
  name,
  encode: (datum, to) => appendLong(typeof datum === "bigint" ? datum : Number(datum), to),
  decode: readLong,
  text: (bytes, start) => String(readLong(bytes, start)),
  hash: (bytes, start) => bytes.readInt32BE(start + 4),
  size: (bytes, start) => size ?? vintOf(readLong(bytes, start)).length,
});

export const INT = whole("IntWritable", 4);
export const LONG = whole("LongWritable", 8);

const bits = Buffer.alloc(8);

/** A double with its sign bit flipped, or every bit if it is negative. */
function fractional(name: string, size: 4 | 8, format: (value: number) => string): RecordType {
  const decode = (bytes: Buffer, start: number) => {
    const mask = bytes[start]! < 0x80 ? -1 : 0;
    bits.writeInt32BE(bytes.readInt32BE(start) ^ (mask | (1 << 31)));
    bits.writeInt32BE(bytes.readInt32BE(start + 4) ^ mask, 4);
    return bits.readDoubleBE();
  };
  return {
    name,
    encode(datum, to) {
      bits.writeDoubleBE(Number(datum));
      const mask = bits[0]! >= 0x80 && !Number.isNaN(datum) ? -1 : 0;
      to.appendInt32((bits.readInt32BE() | (1 << 31)) ^ mask);
      to.appendInt32(bits.readInt32BE(4) ^ mask);
    },
    decode,
    text: (bytes, start) => format(decode(bytes, start)),
    hash(bytes, start) {
      const value = decode(bytes, start);
      if (size === 4) bits.writeFloatBE(value);
      else bits.writeDoubleBE(value);
      return bits.readInt32BE(size - 4);
    },
    size: () => size,
  };
}

const FLOAT = fractional("FloatWritable", 4, javaFloat);
const DOUBLE = fractional("DoubleWritable", 8, javaDouble);

const OTHER_WHOLES = [
  whole("ByteWritable", 1),
  whole("ShortWritable", 2),
  whole("VIntWritable"),
  whole("VLongWritable"),
];
const TYPES = [TEXT, BYTES, NULL, BOOLEAN, INT, LONG, ...OTHER_WHOLES, FLOAT, DOUBLE];

export const classOf = (type: RecordType): string => writableClass(type.name);
export const typeOfClass = (name: string): RecordType | undefined => TYPES.find((type) => classOf(type) === name);

export const TEXT_PAIR: RecordTypes = { key: TEXT, value: TEXT };

/** Appends what Hadoop's text output prints. Text that is not UTF-8 stays as it is. */
export function appendPrinted(type: RecordType, bytes: Buffer, start: number, end: number, to: ByteBuilder): void {
  if (type === TEXT) to.append(bytes, start, end);
  else to.appendText(type.text(bytes, start, end));
}
