// How records travel on a command's standard input and output.
import { Refusal } from "../../errors.ts";
import type { Configuration, Properties } from "../../hadoop/configuration.ts";
import { type ByteBuilder, findBytes } from "../hadoop-classes/bytes.ts";
import type { OperatorContext, RecordSink } from "../hadoop-classes/record-sink.ts";
import { appendPrinted, BYTES, NO_KEY, NULL, type RecordTypes, TEXT, TEXT_PAIR } from "../hadoop-classes/types.ts";
import type { Role } from "./command.ts";
import type { OnLine } from "./lines.ts";

const LF = 0x0a;
const IO = "org.apache.hadoop.streaming.io";

/** What `-io` can name. The two binary protocols run under Hadoop's own classes. */
const PROTOCOLS = new Map([
  ["text", { prefix: "Text", key: "io.Text", value: "io.Text" }],
  ["keyonlytext", { prefix: "KeyOnlyText", key: "io.Text", value: "io.NullWritable" }],
  ["rawbytes", { prefix: "RawBytes", key: "io.BytesWritable", value: "io.BytesWritable" }],
  [
    "typedbytes",
    { prefix: "TypedBytes", key: "typedbytes.TypedBytesWritable", value: "typedbytes.TypedBytesWritable" },
  ],
]);

export type Side = "map" | "reduce";
const sideOf = (role: Role): Side => (role === "mapper" ? "map" : "reduce");
const writerProperty = (side: Side) => `stream.${side}.input.writer.class`;
const readerProperty = (side: Side) => `stream.${side}.output.reader.class`;
const isKeyOnly = (conf: Configuration, property: string) => conf.get(property)?.startsWith(`${IO}.KeyOnlyText`);

/** What `stream.SIDE.input` and `stream.SIDE.output` stand for: properties, and the classes of the records read. */
export function resolveProtocols(conf: Configuration, side: Side) {
  const [input, output] = [`stream.${side}.input`, `stream.${side}.output`].map((property) => {
    const name = conf.get(property) ?? "text";
    const protocol = PROTOCOLS.get(name.toLowerCase());
    if (!protocol) throw new Refusal(`${property} is "${name}". Write one of ${[...PROTOCOLS.keys()].join(", ")}.`);
    return protocol;
  });
  const properties: Properties = {
    [writerProperty(side)]: `${IO}.${input!.prefix}InputWriter`,
    [readerProperty(side)]: `${IO}.${output!.prefix}OutputReader`,
  };
  return { properties, key: `org.apache.hadoop.${output!.key}`, value: `org.apache.hadoop.${output!.value}` };
}

/** The job's writer and reader classes that are not for lines of text. */
export function foreignProtocols(conf: Configuration): string[] {
  const properties = (["map", "reduce"] as const).flatMap((side) => [writerProperty(side), readerProperty(side)]);
  const names = properties.flatMap((property) => conf.get(property) ?? []);
  return names.filter((name) => !name.startsWith(`${IO}.Text`) && !name.startsWith(`${IO}.KeyOnlyText`));
}

export const outputTypesOf = (conf: Configuration, role: Role): RecordTypes =>
  isKeyOnly(conf, readerProperty(sideOf(role))) ? { key: TEXT, value: NULL } : TEXT_PAIR;

/** Which parts of each record the command is shown. */
export function shownParts(role: Role, types: RecordTypes, { conf, readsPlainText }: OperatorContext) {
  if (isKeyOnly(conf, writerProperty(sideOf(role)))) return { key: true, value: false };
  const hidesKey = conf.boolean("stream.map.input.ignoreKey") ?? (readsPlainText || types.key === NO_KEY);
  return { key: role !== "mapper" || !hidesKey, value: true };
}

/** Appends each record to `lines`, as the command will read it. */
export function lineWriter(
  role: Role,
  types: RecordTypes,
  context: OperatorContext,
  lines: ByteBuilder,
): RecordSink["add"] {
  const shown = shownParts(role, types, context);
  const separator = Buffer.from(context.conf.get(`stream.${sideOf(role)}.input.field.separator`) ?? "\t");
  // Unlike text output, a pipe gets a BytesWritable as it is.
  const keyType = types.key === BYTES ? TEXT : types.key;
  const valueType = types.value === BYTES ? TEXT : types.value;
  return (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
    if (shown.key) appendPrinted(keyType, bytes, keyStart, keyEnd, lines);
    if (shown.key && shown.value) for (let i = 0; i < separator.length; i++) lines.appendByte(separator[i]!);
    if (shown.value) appendPrinted(valueType, bytes, valueStart, valueEnd, lines);
    lines.appendByte(LF);
  };
}

/** How the lines that the command prints are parted into key and value. Throws if the job's settings are wrong. */
export function outputFieldsOf(conf: Configuration, role: Role): { separator: Buffer; keyFields: number } {
  const side = sideOf(role);
  const property = `stream.${side}.output.field.separator`;
  const separator = Buffer.from(conf.get(property) ?? "\t");
  if (separator.length === 0) throw new Refusal(`${property} is empty.`);
  const keyFields = conf.integer(`stream.num.${side}.output.key.fields`) ?? 1;
  return { separator, keyFields: isKeyOnly(conf, readerProperty(side)) ? Infinity : keyFields };
}

/** Hands `next` each line that the command prints, as a key and a value. */
export function lineReader(role: Role, conf: Configuration, next: RecordSink): OnLine {
  const { separator, keyFields } = outputFieldsOf(conf, role);
  const isTab = separator.toString() === "\t";
  return (bytes, start, end, tab) => {
    let keyEnd = isTab ? tab : findBytes(separator, bytes, start, end);
    for (let field = 1; field < keyFields && keyEnd >= 0; field++) {
      keyEnd = findBytes(separator, bytes, keyEnd + separator.length, end);
    }
    if (keyEnd < 0) next.add(bytes, start, end, end, end);
    else next.add(bytes, start, keyEnd, keyEnd + separator.length, end);
  };
}
