import { CONTAINERS, isData, PRIMITIVES, type Type, typeName } from "../types.ts";
import type { Cursor } from "./cursor.ts";

export const seesType = (cursor: Cursor): boolean => cursor.sees(...PRIMITIVES, ...CONTAINERS, "void") !== undefined;

/** The type of a variable: any but `void`. */
export function parseType(cursor: Cursor): Type {
  const primitive = cursor.accept(...PRIMITIVES);
  if (primitive) return primitive;
  const kind = cursor.accept(...CONTAINERS) ?? cursor.expected("a type (int, real, bool, text, list, set or iter)");
  cursor.expect("<");
  const of = cursor.nested(() => parseDataType(cursor));
  cursor.expect(">");
  return { kind, of };
}

/** The type of something that is stored or emitted. */
export function parseDataType(cursor: Cursor): Type {
  const { at } = cursor.peek();
  const type = parseType(cursor);
  if (isData(type)) return type;
  cursor.source.report(at, "TypeMismatchError", `an ${typeName(type)} cannot be stored or emitted. Use a list.`);
  return "unknown";
}
