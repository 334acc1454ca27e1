// `-reducer aggregate`: each key is `Type:id`, and the type says how its values are totalled.
import { messageOf, ProgramError, UserError } from "../../errors.ts";
import { ViewCache, viewOf } from "../../shuffle/bytes.ts";
import { FoldTable } from "../../shuffle/fold-table.ts";
import { AGGREGATORS, type Aggregator } from "./aggregators.ts";
import { ByteBuilder } from "./bytes.ts";
import { addLongs } from "./longs.ts";
import { byKey } from "./reducers.ts";
import { emit, type Step } from "./stage.ts";
import { TEXT } from "./types.ts";

const BY_TYPE = new Map(Object.entries(AGGREGATORS).map(([type, make]) => [type.toLowerCase(), make]));

/** `results` gives the values to write for a key. */
const aggregating =
  (keepsType: boolean, results: (aggregator: Aggregator) => Iterable<string>): Step =>
  (open) =>
  (types) => {
    if (types.key !== TEXT || types.value !== TEXT) throw new UserError("aggregate needs Text keys and values.");
    const next = open(types);
    const record = new ByteBuilder();
    return byKey(next, ({ bytes: keyBytes, length }) => {
      const key = keyBytes.toString("utf8", 0, length);
      const aggregator = aggregatorFor(key);
      return {
        add(bytes, start, end) {
          try {
            aggregator.add(bytes.toString("utf8", start, end));
          } catch (error) {
            throw new ProgramError(`aggregate cannot total the key "${key}": ${messageOf(error)}`);
          }
        },
        finish() {
          for (const value of results(aggregator)) {
            if (keepsType) record.append(keyBytes, 0, length);
            else record.appendText(key.slice(key.indexOf(":") + 1));
            const keyEnd = record.length;
            record.appendText(value);
            emit(record, keyEnd, next);
          }
        },
      };
    });
  };

export const aggregateReducer = aggregating(false, (aggregator) => [aggregator.report()]);
export const aggregateCombiner = aggregating(true, (aggregator) => aggregator.summary());

function aggregatorFor(key: string): Aggregator {
  const make = BY_TYPE.get(key.slice(0, Math.max(0, key.indexOf(":"))).toLowerCase());
  if (make) return make();
  const types = Object.keys(AGGREGATORS).join(", ");
  throw new ProgramError(`aggregate was given the key "${key.slice(0, 80)}". Write TYPE:id, with one of ${types}.`);
}

const SUM_PREFIX = Buffer.from("LongValueSum:");
const SUM_PREFIX_VIEW = viewOf(SUM_PREFIX);

/**
 * Adds up LongValueSum, which is most of what aggregate is used for, before the sort and with no string made. The
 * other records pass on to the combiner.
 */
export const foldedAggregate: Step = (open) => (types) => {
  const next = open(types);
  const views = new ViewCache();
  const record = new ByteBuilder();
  const table = new FoldTable(addLongs, (bytes, idStart, idEnd, total) => {
    record.append(SUM_PREFIX);
    record.append(bytes, idStart, idEnd);
    const keyEnd = record.length;
    record.appendText(String(total));
    emit(record, keyEnd, next);
  });
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      const idStart = keyStart + SUM_PREFIX.length;
      const isSum = idStart <= keyEnd && hasSumPrefix(views.of(bytes), keyStart);
      const amount = isSum ? smallNumber(bytes, valueStart, valueEnd) : -1;
      if (amount >= 0) table.add(bytes, idStart, keyEnd, amount);
      else next.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    },
    flow: () => next.flow(),
    end() {
      table.flush();
      return next.end();
    },
  };
};

const hasSumPrefix = (view: DataView, at: number) =>
  view.getFloat64(at, true) === SUM_PREFIX_VIEW.getFloat64(0, true) &&
  view.getFloat64(at + 5, true) === SUM_PREFIX_VIEW.getFloat64(5, true);

/** The value of 1 to 15 digits; -1 for anything else. */
function smallNumber(bytes: Buffer, start: number, end: number): number {
  if (end === start || end - start > 15) return -1;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at]! - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}
