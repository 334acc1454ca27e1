// Hadoop's library mappers.
import { UserError } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { javaRegex } from "../../hadoop/java-regex.ts";
import { ByteBuilder } from "./bytes.ts";
import { appendLong } from "./longs.ts";
import { emit, type Operator, passingTo } from "./record-sink.ts";
import { LONG, type RecordType, type RecordTypes, TEXT } from "./types.ts";

export const identity: Operator = (open) => open;

export const inverse: Operator = (open) => (types) => {
  const next = open({ key: types.value, value: types.key });
  return passingTo(next, (bytes, keyStart, keyEnd, valueStart, valueEnd) =>
    next.add(bytes, valueStart, valueEnd, keyStart, keyEnd),
  );
};

/** Java's StringTokenizer: space, tab, LF, FF and CR. */
const isBlank = (byte: number) => byte <= 0x20 && (byte === 0x20 || (byte >= 0x09 && byte <= 0x0d && byte !== 0x0b));

/** Gives each word with a 1 of the type `count`. */
export const tokenCounter =
  (count: RecordType): Operator =>
  (open) =>
  (types) => {
    expectText(types, "The token counter");
    const next = open({ key: TEXT, value: count });
    const line = new ByteBuilder();
    appendLong(1, line);
    const oneEnd = line.length;
    return passingTo(next, (source, _keyStart, _keyEnd, valueStart, valueEnd) => {
      line.length = oneEnd;
      line.appendAsJavaReadsIt(source, valueStart, valueEnd);
      const { bytes, length } = line;
      for (let start = oneEnd, at = start; at <= length; at++) {
        if (at < length && !isBlank(bytes[at]!)) continue;
        if (at > start) next.add(bytes, start, at, 0, oneEnd);
        start = at + 1;
      }
    });
  };

export const REGEX = "mapreduce.mapper.regex";

export const regexCounter: Operator =
  (open, { conf }) =>
  (types) => {
    expectText(types, "RegexMapper");
    const source = conf.get(REGEX);
    if (source === undefined) throw new UserError(`RegexMapper needs its pattern in ${REGEX}.`);
    const pattern = javaRegex(source);
    const group = conf.integer("mapreduce.mapper.regexmapper..group") ?? 0;
    const next = open({ key: TEXT, value: LONG });
    const record = new ByteBuilder();
    return passingTo(next, (bytes, _keyStart, _keyEnd, valueStart, valueEnd) => {
      for (const match of bytes.toString("utf8", valueStart, valueEnd).matchAll(pattern)) {
        const found = match[group];
        if (found === undefined)
          throw new UserError(`RegexMapper: /${source}/ has no group ${group} in "${match[0]}".`);
        record.appendText(found);
        const keyEnd = record.length;
        appendLong(1, record);
        emit(record, keyEnd, next);
      }
    });
  };

function expectText({ value }: RecordTypes, who: string): void {
  if (value !== TEXT) throw new UserError(`${who} reads Text values, and was given ${value.name}.`);
}

/** False for a pattern that only Java can read. */
export function hasNativeRegex(conf: Configuration): boolean {
  try {
    javaRegex(conf.get(REGEX) ?? "");
    return true;
  } catch {
    return false;
  }
}
