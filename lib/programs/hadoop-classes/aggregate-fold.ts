// Totals the numeric types of `aggregate` before the sort, in hash tables and with no string made.
import { ViewCache, viewOf } from "../../bytes.ts";
import { FoldTable } from "../../mapreduce/shuffle/fold-table.ts";
import { larger, smaller } from "./aggregators.ts";
import { ByteBuilder } from "./bytes.ts";
import { addLongs, type Long } from "./longs.ts";
import { emit, type Operator, type RecordSink } from "./record-sink.ts";

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** A double holds this many digits exactly, so one division gives the same number as Java's parser. */
const EXACT_DIGITS = 15;

interface NumericType {
  /** From 9 to 16 bytes, since it is matched as two words that overlap. */
  prefix: string;
  hasFractions: boolean;
  fold(a: Long, b: Long): Long;
}

const NUMERIC_TYPES: NumericType[] = [
  { prefix: "LongValueSum:", hasFractions: false, fold: addLongs },
  { prefix: "DoubleValueSum:", hasFractions: true, fold: (a, b) => Number(a) + Number(b) },
  { prefix: "LongValueMax:", hasFractions: false, fold: larger },
  { prefix: "LongValueMin:", hasFractions: false, fold: smaller },
];

/** Other types, and numbers that are not plain, pass on to the combiner as they are. */
export const foldedAggregate: Operator = (open) => (types) => {
  const next = open(types);
  const views = new ViewCache();
  const totals = NUMERIC_TYPES.map((type) => new Totals(type, next));
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      const view = views.of(bytes);
      for (let i = 0; i < totals.length; i++) {
        const each = totals[i]!;
        if (each.owns(view, keyStart, keyEnd) && each.add(bytes, keyStart, keyEnd, valueStart, valueEnd)) return;
      }
      next.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    },
    flow: () => next.flow(),
    end() {
      for (const each of totals) each.flush();
      return next.end();
    },
  };
};

/** The totals of one type, by id. */
class Totals {
  readonly #prefix: Buffer;
  readonly #head: number;
  readonly #tail: number;
  readonly #record = new ByteBuilder();
  #table: FoldTable<Long> | undefined;

  constructor(
    private readonly type: NumericType,
    private readonly next: RecordSink,
  ) {
    this.#prefix = Buffer.from(type.prefix);
    this.#head = viewOf(this.#prefix).getFloat64(0, true);
    this.#tail = viewOf(this.#prefix).getFloat64(type.prefix.length - 8, true);
  }

  owns(view: DataView, keyStart: number, keyEnd: number): boolean {
    const idStart = keyStart + this.type.prefix.length;
    if (idStart > keyEnd) return false;
    return view.getFloat64(keyStart, true) === this.#head && view.getFloat64(idStart - 8, true) === this.#tail;
  }

  /** False if the value is not a plain number. */
  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): boolean {
    const amount = plainNumber(bytes, valueStart, valueEnd, this.type.hasFractions);
    if (Number.isNaN(amount)) return false;
    this.#table ??= new FoldTable(this.type.fold, this.#release.bind(this));
    this.#table.add(bytes, keyStart + this.type.prefix.length, keyEnd, amount);
    return true;
  }

  flush(): void {
    this.#table?.flush();
  }

  #release(bytes: Buffer, idStart: number, idEnd: number, total: Long): void {
    const record = this.#record;
    record.append(this.#prefix);
    record.append(bytes, idStart, idEnd);
    const keyEnd = record.length;
    record.appendText(String(total));
    emit(record, keyEnd, this.next);
  }
}

/** A minus sign, a few digits and perhaps a point; NaN for anything else. */
function plainNumber(bytes: Buffer, start: number, end: number, mayHavePoint: boolean): number {
  const isNegative = start < end && bytes[start] === MINUS;
  let value = 0;
  let digits = 0;
  let divisor = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit >= 0 && digit <= 9) {
      value = value * 10 + digit;
      divisor *= 10;
      digits++;
    } else if (bytes[at] === POINT && mayHavePoint && divisor === 0) divisor = 1;
    else return Number.NaN;
  }
  if (digits === 0 || digits > EXACT_DIGITS) return Number.NaN;
  if (divisor > 1) value /= divisor;
  return isNegative ? -value : value;
}
