// Java's long. It is a number while that is exact, since bigints are many times slower.
import { ProgramError } from "../../errors.ts";
import type { ByteBuilder } from "./bytes.ts";

export type Long = number | bigint;

const SIGN_BIT = 1 << 31;
const TWO_TO_32 = 2 ** 32;

export function addLongs(a: Long, b: Long): Long {
  const sum = typeof a === "number" && typeof b === "number" ? a + b : Number.NaN;
  return Number.isSafeInteger(sum) ? sum : BigInt.asIntN(64, BigInt(a) + BigInt(b));
}

/** As Long.parseLong. */
export function parseLong(text: string): Long {
  if (/^[+-]?\d{1,15}$/.test(text)) return Number(text);
  if (/^[+-]?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)) return BigInt(text);
  throw new ProgramError(`${JSON.stringify(text.slice(0, 80))} is not a whole number of 64 bits.`);
}

/** Eight bytes that sort as the numbers do: big-endian, with the sign bit flipped. */
export function appendLong(value: Long, to: ByteBuilder): void {
  const isNumber = typeof value === "number";
  to.appendInt32((isNumber ? Math.floor(value / TWO_TO_32) : Number(value >> 32n)) ^ SIGN_BIT);
  to.appendInt32(isNumber ? value | 0 : Number(BigInt.asIntN(32, value)));
}

export function readLong(bytes: Buffer, at: number): Long {
  const high = bytes.readInt32BE(at) ^ SIGN_BIT;
  const low = bytes.readUInt32BE(at + 4);
  return Math.abs(high) < 1 << 20 ? high * TWO_TO_32 + low : (BigInt(high) << 32n) + BigInt(low);
}
