/**
 * Maps `items` in order, with at most `limit` calls under way. After a failure it starts no more, and throws once
 * those under way have ended.
 */
export async function concurrently<Item, Result>(
  items: Iterable<Item>,
  limit: number,
  call: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const iterator = items[Symbol.iterator]();
  const results: Result[] = [];
  const errors: unknown[] = [];
  let count = 0;
  async function work(): Promise<void> {
    for (let next = iterator.next(); !next.done && errors.length === 0; next = iterator.next()) {
      const index = count++;
      try {
        results[index] = await call(next.value, index);
      } catch (error) {
        errors.push(error);
      }
    }
  }
  await Promise.all(Array.from({ length: limit }, work));
  if (errors.length > 0) throw errors[0];
  return results;
}

/** 0, 1, … up to but not including `count`. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
