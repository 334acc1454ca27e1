// Fits a compiled program to the engine.
import type { Job, Key, MapContext } from "../../typescript/define-job.ts";
import { isContainer, type Type } from "../types.ts";
import { Iter, setOf } from "./collections.ts";
import type { SourcePlace } from "./exceptions.ts";
import { type Data, itemsOf, show } from "./values.ts";

type Emit = (key: Data, value: Data) => void;

/** What the generated code gives. */
export interface Sections {
  mapEmits: [key: Type, value: Type];
  reduceEmits: [key: Type, value: Type];
  map(line: string, emit: Emit, context: MapContext): void;
  combine?(a: Key, b: Key): Key;
  reduce(key: Data, values: Iter, emit: Emit): void;
  main(mapReduce: (site: SourcePlace) => Promise<void>): Promise<void>;
}

/** Each `print` is a line: its text gets a line break unless it ends with one. */
export const printWith =
  (log: (line: string) => void) =>
  (text: string): void =>
    log(text.endsWith("\n") ? text.slice(0, -1) : text);

export function jobOf(sections: Sections): Job<Key, Key> {
  const [keyType, valueType] = sections.mapEmits;
  const [outputKey, outputValue] = sections.reduceEmits;
  const packingMap: Job<Key, Key>["map"] = (line, emit, context) =>
    sections.map(line, (key, value) => emit(pack(key), pack(value)), context);
  return {
    // Ints, reals and texts go to the engine as they are, with no call in between.
    map: travelsAsItIs(keyType) && travelsAsItIs(valueType) ? (sections.map as typeof packingMap) : packingMap,
    combine: sections.combine,
    reduce(key, values, emit) {
      const write: Emit = (key, value) => emit(show(key, outputKey), show(value, outputValue));
      sections.reduce(unpack(key, keyType), new Iter(unpackAll(values, valueType)), write);
    },
    reducers: 1,
    properties: { "mapreduce.output.textoutputformat.separator": ", " },
  };
}

const travelsAsItIs = (type: Type): boolean => type !== "bool" && !isContainer(type);

/** As a key of the engine's, which has neither bools nor sets. */
function pack(value: Data): Key {
  if (typeof value === "object") return itemsOf(value).map(pack);
  return typeof value === "boolean" ? Number(value) : value;
}

function unpack(packed: Key, type: Type): Data {
  if (typeof packed !== "object") return type === "bool" ? packed === 1 : packed;
  if (!isContainer(type)) throw new Error(`A tuple came back for a value of type ${type}.`);
  const items = Array.from(packed, (item: Key) => unpack(item, type.of));
  return type.kind === "set" ? setOf(items) : items;
}

function* unpackAll(values: Iterable<Key>, type: Type): Iterable<Data> {
  for (const value of values) yield unpack(value, type);
}
