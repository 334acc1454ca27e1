// The kinds of total that `-reducer aggregate` can keep.
import { ProgramError } from "../../errors.ts";
import { javaDouble } from "../../hadoop/java-numbers.ts";
import { addLongs, type Long, parseLong } from "./longs.ts";

export interface Aggregator {
  add(value: string): void;
  /** Values that stand for all those added: what a combiner passes on. */
  summary(): Iterable<string>;
  report(): string;
}

const DECIMAL = /^[+-]?(NaN|Infinity|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[dDfF]?)$/;

function parseDouble(text: string): number {
  if (!DECIMAL.test(text.trim())) throw new ProgramError(`${JSON.stringify(text.slice(0, 80))} is not a number.`);
  return Number.parseFloat(text);
}

function folding<Value>(
  parse: (text: string) => Value,
  fold: (a: Value, b: Value) => Value,
  format: (value: Value) => string = String,
  start?: Value,
): Aggregator {
  let total = start;
  const report = () => (total === undefined ? "" : format(total));
  return {
    add(text) {
      total = total === undefined ? parse(text) : fold(total, parse(text));
    },
    summary: () => [report()],
    report,
  };
}

export const larger = <Value extends Long | string>(a: Value, b: Value) => (b > a ? b : a);
export const smaller = <Value extends Long | string>(a: Value, b: Value) => (b < a ? b : a);

function distinctValues(): Aggregator {
  const values = new Set<string>();
  return { add: (value) => values.add(value), summary: () => values, report: () => String(values.size) };
}

/** A value may end with a tab and the number of times that it counts. */
function histogram(): Aggregator {
  const counts = new Map<string, Long>();
  return {
    add(text) {
      const tab = text.lastIndexOf("\t");
      const value = tab < 0 ? text : text.slice(0, tab);
      counts.set(value, addLongs(counts.get(value) ?? 0, tab < 0 ? 1 : parseLong(text.slice(tab + 1))));
    },
    summary: () => [...counts].map(([value, count]) => `${value}\t${count}`),
    report() {
      const sorted = [...counts.values()].sort((a, b) => Number(a) - Number(b));
      const { length } = sorted;
      const mean = Number(sorted.reduce(addLongs)) / length;
      const squares = sorted.map((count) => Number(count) - mean).reduce((sum, gap) => sum + gap * gap, 0);
      const deviation = Math.sqrt(squares / length);
      return [length, sorted[0], sorted[length >> 1], sorted.at(-1), javaDouble(mean), javaDouble(deviation)].join(
        "\t",
      );
    },
  };
}

export const AGGREGATORS: Record<string, () => Aggregator> = {
  LongValueSum: () => folding(parseLong, addLongs),
  LongValueMax: () => folding(parseLong, larger),
  LongValueMin: () => folding(parseLong, smaller),
  DoubleValueSum: () => folding(parseDouble, (a, b) => a + b, javaDouble, 0),
  StringValueMax: () => folding(String, larger),
  StringValueMin: () => folding(String, smaller),
  UniqValueCount: distinctValues,
  ValueHistogram: histogram,
};
