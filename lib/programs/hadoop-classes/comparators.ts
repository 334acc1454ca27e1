// The shuffle compares keys only as unsigned bytes. So a comparator is a way to write a key that puts it in its place.
import type { Configuration } from "../../hadoop/configuration.ts";
import type { ByteBuilder } from "./bytes.ts";
import { KeyFields, keySpecsOf } from "./key-fields.ts";

/** Appends the key's rank. Ranks compare as their keys do, and no rank is the beginning of another. */
export type Ranker = (bytes: Buffer, start: number, end: number, rank: ByteBuilder) => void;

export const COMPARATOR_OPTIONS = "mapreduce.partition.keycomparator.options";

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

export function keyFieldRanker(conf: Configuration): Ranker | undefined {
  const specs = keySpecsOf(conf, COMPARATOR_OPTIONS);
  if (specs.length === 0) return undefined;
  const fields = new KeyFields(conf);
  return (bytes, keyStart, keyEnd, rank) => {
    for (const spec of specs) {
      const start = rank.length;
      const isPresent = fields.locate(spec, bytes, keyStart, keyEnd);
      rank.appendByte(isPresent ? 1 : 0);
      if (isPresent) (spec.numeric ? rankNumber : rankText)(bytes, fields.start, fields.end, rank);
      if (spec.reverse) rank.invertFrom(start);
    }
  };
}

export const decreasingRanker: Ranker = (bytes, start, end, rank) => {
  const from = rank.length;
  rankText(bytes, start, end, rank);
  rank.invertFrom(from);
};

/** The bytes with each 0 written as 0 1, then 0 0. */
function rankText(bytes: Buffer, start: number, end: number, rank: ByteBuilder): void {
  for (let at = start; at < end; at++) {
    rank.appendByte(bytes[at]!);
    if (bytes[at] === 0) rank.appendByte(1);
  }
  rank.appendByte(0);
  rank.appendByte(0);
}

/**
 * The sign, the count of whole digits, and the digits without the zeros at either end. What is no number counts as 0.
 * Between equal whole numbers Hadoop looks at one more byte: the one after the digits, or else the field's first.
 */
function rankNumber(bytes: Buffer, start: number, end: number, rank: ByteBuilder): void {
  const hasMinus = start < end && bytes[start] === MINUS;
  let first = hasMinus ? start + 1 : start;
  while (first < end && bytes[first] === ZERO) first++;
  const point = endOfDigits(bytes, first, end);
  const hasPoint = point < end && bytes[point] === POINT;
  let last = hasPoint ? endOfDigits(bytes, point + 1, end) : point;
  while (last > point && (bytes[last - 1] === ZERO || bytes[last - 1] === POINT)) last--;

  const isNegative = hasMinus && last > first;
  rank.appendByte(isNegative ? 0 : 1);
  const magnitude = rank.length;
  const wholeDigits = point - first;
  rank.appendByte(Math.min(wholeDigits, 0xff));
  if (wholeDigits >= 0xff) rank.appendInt32(wholeDigits);
  rank.append(bytes, first, last);
  rank.appendByte(0);
  if (last === point) {
    const decider = hasMinus && !isNegative ? ZERO : bytes[point < end && !hasPoint ? point : start]!;
    rank.appendByte(decider ^ 0x80); // Java's bytes are signed.
  }
  if (isNegative) rank.invertFrom(magnitude);
}

function endOfDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at]! >= ZERO && bytes[at]! <= ZERO + 9) at++;
  return at;
}
