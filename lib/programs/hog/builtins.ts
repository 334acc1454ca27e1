// The conversions and the functions of lists, sets, iterators and texts: their types, and what runs them.
import type * as runtime from "./runtime/index.ts";
import { isContainer, kindOf, type Type } from "./types.ts";

export interface Signature {
  takes: Type[];
  returns: Type;
}

export interface Builtin extends Signature {
  /** Called with the receiver if there is one, the arguments, and then the site if it `throws`. */
  runs: keyof typeof runtime;
  throws?: true;
}

/** By name. The cast `(int) x` of a text is `text2int(x)`. */
export const CONVERSIONS = new Map<string, Builtin>([
  ["text2int", { takes: ["text"], returns: "int", runs: "textToInt", throws: true }],
  ["text2real", { takes: ["text"], returns: "real", runs: "textToReal", throws: true }],
  ["int2text", { takes: ["int"], returns: "text", runs: "intToText" }],
  ["int2real", { takes: ["int"], returns: "real", runs: "intToReal" }],
  ["real2int", { takes: ["real"], returns: "int", runs: "realToInt", throws: true }],
  ["real2text", { takes: ["real"], returns: "text", runs: "realToText" }],
]);

export const conversionName = (from: Type, to: Type): string => `${kindOf(from)}2${kindOf(to)}`;

const METHODS: Partial<Record<ReturnType<typeof kindOf>, (item: Type) => Record<string, Builtin>>> = {
  list: (item) => ({
    add: { takes: [item], returns: "void", runs: "listAdd" },
    clear: { takes: [], returns: "void", runs: "listClear" },
    get: { takes: ["int"], returns: item, runs: "listGet", throws: true },
    size: { takes: [], returns: "int", runs: "listSize" },
    sort: { takes: [], returns: "void", runs: "listSort" },
  }),
  set: (item) => ({
    add: { takes: [item], returns: "bool", runs: "setAdd" },
    clear: { takes: [], returns: "void", runs: "setClear" },
    contains: { takes: [item], returns: "bool", runs: "setContains" },
    containsAll: { takes: [{ kind: "set", of: item }], returns: "bool", runs: "setContainsAll" },
    isEmpty: { takes: [], returns: "bool", runs: "setIsEmpty" },
    iterator: { takes: [], returns: { kind: "iter", of: item }, runs: "setIterator" },
    remove: { takes: [item], returns: "bool", runs: "setRemove" },
    removeAll: { takes: [{ kind: "set", of: item }], returns: "bool", runs: "setRemoveAll" },
    size: { takes: [], returns: "int", runs: "setSize" },
  }),
  iter: (item) => ({
    hasNext: { takes: [], returns: "bool", runs: "iterHasNext" },
    next: { takes: [], returns: item, runs: "iterNext", throws: true },
    peek: { takes: [], returns: item, runs: "iterPeek", throws: true },
  }),
  text: () => ({
    length: { takes: [], returns: "int", runs: "textLength" },
    replace: { takes: ["text", "text"], returns: "text", runs: "textReplace" },
    tokenize: { takes: ["text"], returns: { kind: "list", of: "text" }, runs: "tokenize" },
  }),
};

/** The functions that can be called on a value of this type, by name. */
export function methodsOf(type: Type): Map<string, Builtin> {
  const methods = METHODS[kindOf(type)]?.(isContainer(type) ? type.of : type);
  return new Map(Object.entries(methods ?? {}));
}

export const isBuiltinName = (name: string): boolean =>
  CONVERSIONS.has(name) || ["print", "emit", "mapReduce"].includes(name);
