// The `-k` options that KeyFieldBasedComparator and KeyFieldBasedPartitioner share, and where they fall in a key.
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { findBytes } from "./bytes.ts";

/** Fields and bytes count from 1. A `lastField` of 0 is the key's end, and a `lastByte` of 0 the field's. */
export interface KeySpec {
  firstField: number;
  firstByte: number;
  lastField: number;
  lastByte: number;
  numeric: boolean;
  reverse: boolean;
}

export const WHOLE_KEY: KeySpec = {
  firstField: 1,
  firstByte: 1,
  lastField: 0,
  lastByte: 0,
  numeric: false,
  reverse: false,
};

const SPEC = /^-k([1-9]\d*)(?:\.([1-9]\d*))?([nr]*)(?:,(\d+)(?:\.(\d+))?([nr]*))?$/;
const GLOBAL_FLAGS = ["-n", "-r", "-nr"];

const wordsOf = (options = "") => options.match(/-k\s*\S*|\S+/g)?.map((word) => word.replace(/\s/g, "")) ?? [];

/** The specs in the property `name`; none if it is unset. */
export function keySpecsOf(conf: Configuration, name: string): KeySpec[] {
  const options = conf.get(name);
  if (!options) return [];
  const words = wordsOf(options);
  const globalFlags = words.filter((word) => GLOBAL_FLAGS.includes(word)).join("");
  const specs = words.filter((word) => word.startsWith("-k"));
  return (specs.length > 0 ? specs : ["-k1"]).map((spec) => {
    const parts = SPEC.exec(spec);
    if (!parts) throw new Refusal(`${name} holds "${spec}". Write -kFIELD[.BYTE][nr][,FIELD[.BYTE][nr]], from 1.`);
    const [, firstField, firstByte = 1, firstFlags = "", lastField = 0, lastByte = 0, lastFlags = ""] = parts;
    const flags = firstFlags + lastFlags || globalFlags;
    return {
      firstField: Number(firstField),
      firstByte: Number(firstByte),
      lastField: Number(lastField),
      lastByte: Number(lastByte),
      numeric: flags.includes("n"),
      reverse: flags.includes("r"),
    };
  });
}

/** The words of `options` that Hadoop passes over in silence, such as `-rn`. */
export const ignoredKeyOptions = (options?: string): string[] =>
  wordsOf(options).filter((word) => !word.startsWith("-k") && !GLOBAL_FLAGS.includes(word));

/** Finds a spec's bytes in a key, and holds their bounds until it is asked again. */
export class KeyFields {
  start = 0;
  end = 0;
  readonly #separator: Buffer;

  constructor(conf: Configuration) {
    this.#separator = Buffer.from(conf.get("mapreduce.map.output.key.field.separator") || "\t");
  }

  /** False if the key ends before the spec starts. */
  locate(spec: KeySpec, bytes: Buffer, keyStart: number, keyEnd: number): boolean {
    const first = this.#startOfField(spec.firstField, bytes, keyStart, keyEnd);
    this.start = first + spec.firstByte - 1;
    if (first < 0 || this.start >= keyEnd) return false;

    const last = spec.lastField === 0 ? -1 : this.#startOfField(spec.lastField, bytes, keyStart, keyEnd);
    let end = -1;
    if (last >= 0) end = spec.lastByte > 0 ? last + spec.lastByte : findBytes(this.#separator, bytes, last, keyEnd);
    this.end = end < 0 ? keyEnd : Math.max(this.start, Math.min(end, keyEnd));
    return true;
  }

  #startOfField(field: number, bytes: Buffer, keyStart: number, keyEnd: number): number {
    let start = keyStart;
    for (let passed = 1; passed < field; passed++) {
      const separator = findBytes(this.#separator, bytes, start, keyEnd);
      if (separator < 0) return -1;
      start = separator + this.#separator.length;
    }
    return start;
  }
}
