import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { SortBuffer } from "../../../lib/mapreduce/shuffle/sort-buffer.ts";
import { randomOf } from "../../simulation/world.ts";

async function sorted(records, partitions, size) {
  const buffer = new SortBuffer(partitions, size, () => {});
  for (const { partition, key, value } of records) {
    const bytes = Buffer.concat([key, Buffer.from(value)]);
    buffer.add(partition, bytes, 0, key.length, key.length, bytes.length);
  }
  const seen = [];
  await buffer.readSorted(async (cursor) => {
    while (await cursor.refill()) {
      while (cursor.next()) {
        const { partition, bytes, keyStart, keyEnd, valueEnd } = cursor;
        seen.push(
          `${partition} ${bytes.toString("hex", keyStart, keyEnd)} ${bytes.toString("utf8", keyEnd, valueEnd)}`,
        );
      }
    }
  });
  buffer.release();
  return seen.join("\n");
}

test("records come out as a stable sort by partition and bytes leaves them, spilled or not", async () => {
  const shapes = fc.record({
    seed: fc.nat(),
    count: fc.constantFrom(0, 1, 2, 31, 33, 700, 9000),
    partitions: fc.constantFrom(1, 3, 300),
    alphabet: fc.constantFrom([0], [0, 1], [0, 0x7f, 0x80, 0xff], range(256)),
    longest: fc.constantFrom(2, 4, 9, 150),
    prefix: fc.constantFrom("", "x", "a prefix that every key shares"),
    size: fc.constantFrom(20_000, 4 << 20),
  });
  const property = fc.asyncProperty(shapes, async ({ seed, count, partitions, alphabet, longest, prefix, size }) => {
    const { below, pick } = randomOf(seed);
    const records = range(count).map((index) => ({
      partition: below(partitions),
      key: Buffer.from([...Buffer.from(prefix), ...range(below(longest + 1)).map(() => pick(alphabet))]),
      value: String(index),
    }));
    const expected = records
      .toSorted((a, b) => a.partition - b.partition || Buffer.compare(a.key, b.key))
      .map(({ partition, key, value }) => `${partition} ${key.toString("hex")} ${value}`);
    return (await sorted(records, partitions, size)) === expected.join("\n");
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

test.each([-1, 3, 1.5, Number.NaN])("partition %s of 3 is illegal", async (partition) => {
  const records = [{ partition, key: Buffer.from("k"), value: "" }];
  await expect(sorted(records, 3, 1024)).rejects.toThrow(`Illegal partition for k (${partition})`);
});

test("a record of over 512 MiB is refused before it is copied", () => {
  const buffer = new SortBuffer(1, 1024, () => {});
  const untouched = Buffer.allocUnsafeSlow(2 ** 29 + 1);
  expect(() => buffer.add(0, untouched, 0, 1, 1, untouched.length)).toThrow("The limit is 512 MiB");
});
