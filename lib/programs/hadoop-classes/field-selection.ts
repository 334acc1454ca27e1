// Hadoop's FieldSelection classes: `cut`, with a spec such as "6,5,1-3:0-" for the key's fields and the value's.

import { UserError } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { javaSplit } from "../../hadoop/java-regex.ts";
import { quickSplit } from "../typescript/quick-split.ts";
import { ByteBuilder } from "./bytes.ts";
import { emit, type Operator, passingTo } from "./record-sink.ts";
import { NULL, TEXT, TEXT_PAIR } from "./types.ts";

interface Selection {
  fields: number[];
  /** And every field from this one on. */
  from?: number;
}

const MAX_FIELD = 1_000_000;

function selectionsOf(conf: Configuration, side: "map" | "reduce") {
  const property = `mapreduce.fieldsel.${side}.output.key.value.fields.spec`;
  const [key = "", value = ""] = (conf.get(property) ?? "0-:").split(":");
  const parse = (list: string) => {
    const selection: Selection = { fields: [] };
    for (const range of list.split(",").filter(Boolean)) {
      const [first = 0, last = first] = range.split("-").map(Number);
      if (!/^\d*-?\d*$/.test(range) || last > MAX_FIELD) throw new UserError(`${property} holds the range "${range}".`);
      if (range.endsWith("-")) selection.from = first;
      else for (let field = first; field <= last; field++) selection.fields.push(field);
    }
    return selection;
  };
  // Hadoop drops an open range in the key.
  return { key: { fields: parse(key).fields }, value: parse(value) };
}

const isEmpty = ({ fields, from }: Selection) => fields.length === 0 && from === undefined;

function select({ fields, from = Infinity }: Selection, all: string[], separator: string): string {
  const chosen = [...fields.map((field) => all[field] ?? ""), ...all.slice(from)];
  // Hadoop takes one character off the end, however long the separator is.
  return chosen.length === 0 ? "" : (chosen.join(separator) + separator).slice(0, -1);
}

const separatorOf = (conf: Configuration) => conf.get("mapreduce.fieldsel.data.field.separator") ?? "\t";

export const fieldSelection =
  (side: "map" | "reduce"): Operator =>
  (open, { conf, readsPlainText }) =>
  (types) => {
    const separator = separatorOf(conf);
    const isLiteral = /^[^\\^$.|?*+()[\]{}]$/.test(separator);
    let { key, value }: Record<"key" | "value", Selection> = selectionsOf(conf, side);
    if (side === "map" && isEmpty(key)) [key, value] = [value, key];
    const typeOf = (selection: Selection) => (isEmpty(selection) ? NULL : TEXT);
    const next = open(side === "map" ? TEXT_PAIR : { key: typeOf(key), value: typeOf(value) });
    const record = new ByteBuilder();
    return passingTo(next, (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
      const keyText = side === "map" && readsPlainText ? "" : types.key.text(bytes, keyStart, keyEnd);
      const line = keyText + (side === "reduce" ? separator : "") + types.value.text(bytes, valueStart, valueEnd);
      const fields = isLiteral && !line.endsWith(separator) ? quickSplit(line, separator) : javaSplit(line, separator);
      record.appendText(select(key, fields, separator));
      const end = record.length;
      record.appendText(select(value, fields, separator));
      emit(record, end, next);
    });
  };
