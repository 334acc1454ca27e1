import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { partSize } from "../../../lib/store/s3/sink.ts";

test("10,000 parts, each from 5 MiB to 5 GiB, hold more than 7 TiB", () => {
  const sizes = range(10_000).map(partSize);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(5 * 2 ** 20);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(5 * 2 ** 30);
  expect(sizes.reduce((a, b) => a + b)).toBeGreaterThan(7 * 2 ** 40);
});
