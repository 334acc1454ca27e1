import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { readBlocks, SortedRunWriter } from "../../../lib/mapreduce/shuffle/sorted-run.ts";

function smallRun() {
  const chunks = [];
  const writer = new SortedRunWriter((chunk) => chunks.push(Buffer.from(chunk)));
  writer.add(0, Buffer.from("keyvalue"), 0, 3, 3, 8);
  writer.add(2, Buffer.from("k"), 0, 1, 1, 1);
  writer.finish();
  return Buffer.concat(chunks);
}

async function blocksOf(chunks) {
  const blocks = [];
  for await (const { partition, records } of readBlocks(() => chunks)) blocks.push([partition, records.toString()]);
  return blocks;
}

test("a run reads back as it is documented, wherever its chunks are cut", async () => {
  const run = smallRun();
  const expected = [
    [0, "\x03\x05keyvalue"],
    [2, "\x01\x00k"],
  ];
  for (const cut of range(run.length))
    expect(await blocksOf([run.subarray(0, cut), run.subarray(cut)])).toEqual(expected);
  expect(await blocksOf([...run].map((byte) => Buffer.of(byte)))).toEqual(expected);
});

test("every flipped bit of a run is noticed", async () => {
  for (const bit of range(smallRun().length * 8)) {
    const run = smallRun();
    run[bit >> 3] ^= 1 << (bit & 7);
    await expect(blocksOf([run])).rejects.toThrow("Shuffle data is damaged");
  }
});
