import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText } from "../../../lib/formats/text/utf8.ts";
import { Encoder } from "../../../lib/programs/typescript/encoder.ts";
import { decodeKey, encodeKey, hashKey } from "../../../lib/programs/typescript/keys.ts";
import { decodeValue, encodeValue } from "../../../lib/programs/typescript/values.ts";

function bytesOf(encode, datum) {
  const out = new Encoder();
  encode(datum, out);
  return Buffer.from(out.bytes.subarray(0, out.end));
}

const bytes = fc.array(fc.constantFrom(0, 1, 0x61, 0xc3, 0xa9, 0xf6, 0xff), { maxLength: 4 }).map(Buffer.from);
const text = fc.string({ unit: fc.constantFrom("\0", "a", "é", "\uffff", "😀"), maxLength: 3 });
const edges = fc.constantFrom(2n ** 53n, -(2n ** 53n), 2n ** 63n, -(2n ** 63n), 0n);
const bigint = fc.oneof(
  fc.bigInt(),
  fc.tuple(edges, fc.bigInt(-3n, 3n)).map(([edge, step]) => edge + step),
);
const number = fc
  .oneof(fc.double({ noNaN: true }), edges.map(Number), fc.integer({ min: -3, max: 3 }))
  .map((value) => value + 0);
const { key } = fc.letrec((tie) => ({
  key: fc.oneof({ maxDepth: 2 }, text, number, bigint, bytes, fc.array(tie("key"), { maxLength: 3 })),
}));

/** Strings, then numbers, then bytes, then tuples; each by its own order. A number precedes the equal bigint. */
function naiveOrder(a, b) {
  const rank = (key) => (typeof key === "string" ? 0 : typeof key !== "object" ? 1 : Array.isArray(key) ? 3 : 2);
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (rank(a) === 1) return a < b ? -1 : a > b ? 1 : (typeof a === "bigint") - (typeof b === "bigint");
  if (rank(a) !== 3) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return (
    a
      .slice(0, b.length)
      .map((item, index) => naiveOrder(item, b[index]))
      .find(Boolean) ?? a.length - b.length
  );
}

test("keys come back as they went, and their bytes sort as they do", () => {
  const property = fc.property(key, key, (a, b) => {
    const [first, second] = [bytesOf(encodeKey, a), bytesOf(encodeKey, b)];
    expect(decodeKey(first, 0, first.length)).toEqual(a);
    expect(Buffer.compare(first, second)).toBe(Math.sign(naiveOrder(a, b)) + 0);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("values come back as they went", () => {
  const value = fc.oneof(
    fc.jsonValue(),
    key,
    fc.double(),
    fc.constant(undefined),
    fc.record({ sum: bigint, raw: bytes }),
  );
  const property = fc.property(value, (given) => {
    const encoded = bytesOf(encodeValue, given);
    expect(decodeValue(encoded, 0, encoded.length)).toEqual(given);
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

test("text that is not UTF-8 keeps its bytes, and its place in the order", () => {
  const encoded = (raw) => bytesOf(encodeKey, decodeText(raw, 0, raw.length));
  const property = fc.property(bytes, bytes, (a, b) => {
    expect(bytesOf((line, out) => out.text(line), decodeKey(encoded(a), 0, encoded(a).length))).toEqual(a);
    expect(Buffer.compare(encoded(a), encoded(b))).toBe(Buffer.compare(a, b));
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

// The hashCode of Hadoop 3.4's Text, LongWritable and DoubleWritable.
test.each([
  ["", 1],
  ["hello", 127791473],
  ["é", -1017],
  [4294967297, 1],
  [4294967297n, 1],
  [-7, -7],
  [1.5, 0],
  [0.1, -1717986918],
])("%s is partitioned as Hadoop would", (given, hash) => {
  const encoded = bytesOf(encodeKey, given);
  expect(hashKey(encoded, 0, encoded.length)).toBe(hash);
});
