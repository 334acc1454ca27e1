// The functions of lists, sets and iterators.
import { HogException, type SourcePlace } from "./exceptions.ts";
import type { Int } from "./int.ts";
import { compare, type Data, type HogSet, identityOf, itemsOf } from "./values.ts";

export function listAdd(list: Data[], item: Data): void {
  list.push(item);
}

export function listClear(list: Data[]): void {
  list.length = 0;
}

export function listGet(list: Data[], index: Int, site: SourcePlace): Data {
  const item = list[Number(index)];
  if (item !== undefined) return item;
  throw new HogException("ArrayOutOfBoundsException", site, `index ${index} is outside a list of size ${list.length}.`);
}

export const listSize = (list: Data[]): number => list.length;

export function listSort(list: Data[]): void {
  list.sort(compare);
}

export const setOf = (items: Data[]): HogSet => new Map(items.map((item) => [identityOf(item), item]));

export function setAdd(set: HogSet, item: Data): boolean {
  const identity = identityOf(item);
  if (set.has(identity)) return false;
  // A collection is copied, or a later change to it would belie its identity.
  set.set(identity, typeof item === "object" ? structuredClone(item) : item);
  return true;
}

export const setClear = (set: HogSet): void => set.clear();
export const setContains = (set: HogSet, item: Data): boolean => set.has(identityOf(item));
export const setContainsAll = (set: HogSet, other: HogSet): boolean => [...other.keys()].every((key) => set.has(key));
export const setIsEmpty = (set: HogSet): boolean => set.size === 0;
export const setIterator = (set: HogSet): Iter => new Iter(itemsOf(set));
export const setRemove = (set: HogSet, item: Data): boolean => set.delete(identityOf(item));
export const setSize = (set: HogSet): number => set.size;

/** Whether every member of `other` was there to be removed. */
export function setRemoveAll(set: HogSet, other: HogSet): boolean {
  const hadAll = setContainsAll(set, other);
  for (const identity of other.keys()) set.delete(identity);
  return hadAll;
}

/** Reads one item ahead and no more, so the values of a key are never all in memory. */
export class Iter {
  readonly #rest: Iterator<Data, undefined>;
  upcoming: Data | undefined;

  constructor(items: Iterable<Data>) {
    this.#rest = items[Symbol.iterator]();
    this.advance();
  }

  advance(): void {
    const { done, value } = this.#rest.next();
    this.upcoming = done ? undefined : value;
  }

  *[Symbol.iterator](): Iterator<Data> {
    for (let item = this.upcoming; item !== undefined; item = this.upcoming) {
      this.advance();
      yield item;
    }
  }
}

export const iterHasNext = (iter: Iter): boolean => iter.upcoming !== undefined;

export function iterPeek(iter: Iter, site: SourcePlace): Data {
  if (iter.upcoming !== undefined) return iter.upcoming;
  throw new HogException("ArrayOutOfBoundsException", site, "the iter has no more items. Ask hasNext() first.");
}

export function iterNext(iter: Iter, site: SourcePlace): Data {
  const item = iterPeek(iter, site);
  iter.advance();
  return item;
}
