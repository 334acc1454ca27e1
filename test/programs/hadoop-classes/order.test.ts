import fc from "fast-check";
import { expect, test } from "vitest";
import { Configuration } from "../../../lib/hadoop/configuration.ts";
import { ByteBuilder } from "../../../lib/programs/hadoop-classes/bytes.ts";
import { COMPARATOR_OPTIONS, keyFieldRanker } from "../../../lib/programs/hadoop-classes/comparators.ts";
import { typeOfClass } from "../../../lib/programs/hadoop-classes/types.ts";

const typeNamed = (name) => typeOfClass(`org.apache.hadoop.io.${name}`);
const check = (property) => fc.assert(property, { seed: 1, numRuns: 2000 });

function built(build) {
  const builder = new ByteBuilder();
  build(builder);
  return builder.bytes.subarray(0, builder.length);
}

test.each([
  ["LongWritable", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ["IntWritable", fc.integer()],
  ["DoubleWritable", fc.double({ noNaN: true })],
  ["BooleanWritable", fc.boolean()],
])("a %s sorts as its value does, and reads back", (name, values) => {
  const type = typeNamed(name);
  const bytesOf = (value) => built((to) => type.encode(value, to));
  check(
    fc.property(values, values, (a, b) => {
      expect(String(type.decode(bytesOf(a), 0, bytesOf(a).length))).toBe(String(a));
      if (a < b) expect(bytesOf(a).compare(bytesOf(b))).toBe(-1);
    }),
  );
});

test("doubles sort as in Java: -0.0 before 0.0, and NaN last", () => {
  const keys = [-Infinity, -0, 0, Infinity, Number.NaN].map((value) =>
    built((to) => typeNamed("DoubleWritable").encode(value, to)),
  );
  for (const [index, key] of keys.slice(1).entries()) expect(keys[index].compare(key)).toBe(-1);
});

test.each([
  ["Text", "é", -1017],
  ["LongWritable", 4294967297, 1],
  ["IntWritable", -5, -5],
  ["DoubleWritable", 1.5, 0],
  ["DoubleWritable", 0.1, -1717986918],
  ["FloatWritable", 1, 0x3f800000],
  ["BooleanWritable", true, 0],
])("the %s %s has Hadoop's hash", (name, value, hash) => {
  const bytes = built((to) => typeNamed(name).encode(value, to));
  expect(typeNamed(name).hash(bytes, 0, bytes.length)).toBe(hash);
});

test("ranks order keys by a falling number, and then by text", () => {
  const ranker = keyFieldRanker(new Configuration({ [COMPARATOR_OPTIONS]: "-k2,2nr -k1,1" }));
  const rankOf = ([text, number]) => {
    const key = Buffer.from(`${text}\t${number}`);
    return built((to) => ranker(key, 0, key.length, to));
  };
  const keys = fc.tuple(
    fc.string({ unit: fc.constantFrom("a", "b", "\0", "\x01"), maxLength: 3 }),
    fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer()).map((eighths) => eighths / 8),
  );
  check(
    fc.property(keys, keys, (a, b) => {
      const expected = Math.sign(b[1] - a[1]) || Buffer.from(a[0]).compare(Buffer.from(b[0]));
      expect(rankOf(a).compare(rankOf(b))).toBe(expected);
    }),
  );
});
