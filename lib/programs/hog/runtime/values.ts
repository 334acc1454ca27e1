// How Hog's values are held, ordered and written.
import { isContainer, type Type } from "../types.ts";
import { realToText } from "./conversions.ts";
import type { Int } from "./int.ts";
import { compareText } from "./text.ts";

export type Primitive = Int | boolean | string;

/** Members by their identity: a primitive itself, or a text that spells out a collection. */
export type HogSet = Map<Primitive, Data>;

export type Data = Primitive | Data[] | HogSet;

/** A new array of a collection's items. Those of a set are in ascending order. */
export const itemsOf = (collection: Data[] | HogSet): Data[] =>
  Array.isArray(collection) ? collection.slice() : [...collection.values()].sort(compare);

/** Orders two values of one type. Collections go item by item, and NaN comes last. */
export function compare(a: Data, b: Data): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (typeof a === "object" && typeof b === "object") return compareItems(itemsOf(a), itemsOf(b));
  if (a < b) return -1;
  return a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareItems(a: Data[], b: Data[]): number {
  for (const [index, item] of a.entries()) {
    const other = b[index];
    const order = other === undefined ? 1 : compare(item, other);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export function identityOf(value: Data): Primitive {
  if (typeof value !== "object") return value;
  const spell = (item: Data) => (typeof item === "string" ? JSON.stringify(item) : identityOf(item));
  return `[${itemsOf(value).map(spell).join()}]`;
}

/** A value as `print` and the output have it. */
export function show(value: Data, type: Type): string {
  if (typeof value === "object" && isContainer(type)) {
    return itemsOf(value)
      .map((item) => show(item, type.of))
      .join(", ");
  }
  return type === "real" ? realToText(Number(value)) : String(value);
}
