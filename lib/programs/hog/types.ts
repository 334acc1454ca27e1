// Hog's types, as the checker, the generator and the runtime all see them.

export const PRIMITIVES = ["int", "real", "bool", "text"] as const;
export const CONTAINERS = ["list", "set", "iter"] as const;

export interface Container {
  kind: (typeof CONTAINERS)[number];
  of: Type;
}

/** "unknown" is the type of an expression whose error has been reported. It fits anywhere, so no error follows from it. */
export type Type = (typeof PRIMITIVES)[number] | Container | "void" | "unknown";

export const isContainer = (type: Type): type is Container => typeof type !== "string";

export const kindOf = (type: Type) => (isContainer(type) ? type.kind : type);

/** Whether values of this type can be printed, emitted, and kept in a list or a set. */
export const isData = (type: Type): boolean => type !== "void" && kindOf(type) !== "iter";

export const isCollection = (type: Type): boolean => kindOf(type) === "list" || kindOf(type) === "set";

export function fits(actual: Type, wanted: Type): boolean {
  if (actual === "unknown" || wanted === "unknown") return true;
  if (isContainer(actual) && isContainer(wanted)) return actual.kind === wanted.kind && fits(actual.of, wanted.of);
  return actual === wanted;
}

export const typeName = (type: Type): string => (isContainer(type) ? `${type.kind}<${typeName(type.of)}>` : type);
