// Hadoop's common Writable classes: their bytes, and their text.
import { isUtf8 } from "node:buffer";
import { UserError } from "../errors.ts";
import { javaDouble, javaFloat } from "./java-numbers.ts";
import { readVInt, readVLong, vintLength, vintOf } from "./vints.ts";

/** Text that is not UTF-8 stays bytes, and a long is a bigint only where a number would lose digits. */
export type WritableValue = null | boolean | number | bigint | string | Uint8Array;

export interface Writable {
  /** The value that all of `bytes` hold. Throws if they hold none. */
  read(bytes: Buffer): WritableValue;
  /** Throws a UserError if the class cannot hold the value. Text that spells a number will do for one. */
  write(value: WritableValue): Buffer;
  /** Java's `toString`, as TextOutputFormat writes it. */
  text(value: WritableValue): string | Uint8Array;
}

export const writableClass = (simpleName: string): string => `org.apache.hadoop.io.${simpleName}`;

/** Undefined for a class that only Java can read. */
export const writableOf = (className: string): Writable | undefined => WRITABLES.get(className);

/** A number if that loses nothing. */
export const narrowed = (long: bigint): number | bigint => (Number.isSafeInteger(Number(long)) ? Number(long) : long);

/** A string if that loses nothing. */
export const textOrBytes = (bytes: Buffer): string | Buffer => (isUtf8(bytes) ? bytes.toString() : bytes);

/** Bytes as BytesWritable prints them: spaced pairs of hex digits. */
export const hexPairs = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString("hex")
    .replace(/..(?=.)/g, "$& ");

const bytesOf = (value: WritableValue) => (value instanceof Uint8Array ? value : Buffer.from(String(value ?? "")));

function ofLength(bytes: Buffer, length: number): Buffer {
  if (bytes.length !== length) throw new Error(`a value of ${length} bytes is stored in ${bytes.length}`);
  return bytes;
}

function filled(length: number, fill: (bytes: Buffer) => void): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  fill(bytes);
  return bytes;
}

const spelling = (value: WritableValue) => String(value instanceof Uint8Array ? Buffer.from(value) : value);
const misfit = (value: WritableValue, kind: string) =>
  new UserError(`"${spelling(value).slice(0, 80)}" is not ${kind}.`);

function integerOf(value: WritableValue, bits: number): bigint {
  const integer = /^[+-]?\d+$/.test(spelling(value)) ? BigInt(spelling(value)) : undefined;
  if (integer === undefined || BigInt.asIntN(bits, integer) !== integer) throw misfit(value, `a ${bits}-bit integer`);
  return integer;
}

function numberOf(value: WritableValue): number {
  if (typeof value === "number") return value;
  const text = spelling(value).trim();
  if (text === "" || (Number.isNaN(Number(text)) && text !== "NaN")) throw misfit(value, "a number");
  return Number(text);
}

const fixedInteger = (length: number): Writable => ({
  read: (bytes) => ofLength(bytes, length).readIntBE(0, length),
  write: (value) => filled(length, (bytes) => bytes.writeIntBE(Number(integerOf(value, length * 8)), 0, length)),
  text: String,
});

const variableInteger = (bits: number): Writable => ({
  read: (bytes) => narrowed(readVLong(ofLength(bytes, vintLength(bytes.readInt8())))),
  write: (value) => vintOf(integerOf(value, bits)),
  text: String,
});

const BY_SIMPLE_NAME: Record<string, Writable> = {
  Text: {
    read: (bytes) => textOrBytes(ofLength(bytes.subarray(vintLength(bytes.readInt8())), readVInt(bytes))),
    write(value) {
      const bytes = bytesOf(value);
      return Buffer.concat([vintOf(bytes.length), bytes]);
    },
    text: (value) => (value instanceof Uint8Array ? value : String(value)),
  },
  BytesWritable: {
    read: (bytes) => ofLength(bytes.subarray(4), bytes.readInt32BE()),
    write(value) {
      const bytes = bytesOf(value);
      return Buffer.concat([filled(4, (length) => length.writeInt32BE(bytes.length)), bytes]);
    },
    text: (value) => hexPairs(bytesOf(value)),
  },
  ByteWritable: fixedInteger(1),
  ShortWritable: fixedInteger(2),
  IntWritable: fixedInteger(4),
  LongWritable: {
    read: (bytes) => narrowed(ofLength(bytes, 8).readBigInt64BE()),
    write: (value) => filled(8, (bytes) => bytes.writeBigInt64BE(integerOf(value, 64))),
    text: String,
  },
  VIntWritable: variableInteger(32),
  VLongWritable: variableInteger(64),
  FloatWritable: {
    read: (bytes) => ofLength(bytes, 4).readFloatBE(),
    write: (value) => filled(4, (bytes) => bytes.writeFloatBE(numberOf(value))),
    text: (value) => javaFloat(numberOf(value)),
  },
  DoubleWritable: {
    read: (bytes) => ofLength(bytes, 8).readDoubleBE(),
    write: (value) => filled(8, (bytes) => bytes.writeDoubleBE(numberOf(value))),
    text: (value) => javaDouble(numberOf(value)),
  },
  BooleanWritable: {
    read: (bytes) => ofLength(bytes, 1)[0] !== 0,
    write(value) {
      if (!/^(true|false)$/.test(spelling(value))) throw misfit(value, "true or false");
      return Buffer.of(Number(spelling(value) === "true"));
    },
    text: String,
  },
  NullWritable: {
    read: () => null,
    write(value) {
      if (bytesOf(value).length > 0) throw misfit(value, "null");
      return Buffer.alloc(0);
    },
    text: () => "(null)",
  },
};

const WRITABLES = new Map(Object.entries(BY_SIMPLE_NAME).map(([name, writable]) => [writableClass(name), writable]));
