// An Avro value as Java prints it.
import avro from "avsc";
import { javaDouble, javaFloat } from "../../hadoop/java-numbers.ts";

/** GenericData's `toString`, which streaming jobs see; or Avro's JSON encoding, which `hadoop fs -text` shows. */
export type Style = "toString" | "json";

const { RecordType, ArrayType, MapType, WrappedUnionType } = avro.types;

/** `value` must have been read with its unions wrapped. */
export function textOfAvro(value: unknown, type: avro.Type, style: Style): string {
  const space = style === "toString" ? " " : "";
  const member = (name: string, item: unknown, itemType: avro.Type) =>
    `${JSON.stringify(name)}:${space}${textOfAvro(item, itemType, style)}`;
  const list = (items: string[]) => items.join(`,${space}`);
  const fields = value as Record<string, unknown>;

  if (value === null) return "null";
  if (type instanceof WrappedUnionType) {
    const branch = type.types.find(({ branchName }) => branchName! in fields)!;
    const name = branch.branchName!;
    return style === "json" ? `{${member(name, fields[name], branch)}}` : textOfAvro(fields[name], branch, style);
  }
  if (type instanceof RecordType)
    return `{${list(type.fields.map((field) => member(field.name, fields[field.name], field.type)))}}`;
  if (type instanceof MapType) {
    return `{${list(Object.entries(fields).map(([name, item]) => member(name, item, type.valuesType as avro.Type)))}}`;
  }
  if (type instanceof ArrayType)
    return `[${list((value as unknown[]).map((item) => textOfAvro(item, type.itemsType, style)))}]`;
  if (Buffer.isBuffer(value)) {
    const isList = type.typeName === "fixed" && style === "toString";
    return isList ? `[${list(Array.from(Int8Array.from(value), String))}]` : JSON.stringify(value.toString("latin1"));
  }
  if (typeof value === "string") return JSON.stringify(value);
  if (type.typeName !== "float" && type.typeName !== "double") return String(value);
  const number = (type.typeName === "float" ? javaFloat : javaDouble)(Number(value));
  return Number.isFinite(value) ? number : `"${number}"`;
}
