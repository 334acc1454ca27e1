// `-reducer aggregate`: each key is `Type:id`, and the type says how its values are totalled.
import { messageOf, ProgramError, UserError } from "../../errors.ts";
import { AGGREGATORS, type Aggregator } from "./aggregators.ts";
import { ByteBuilder } from "./bytes.ts";
import { emit, type Operator } from "./record-sink.ts";
import { byKey } from "./reducers.ts";
import { type RecordTypes, TEXT } from "./types.ts";

const BY_TYPE = new Map(Object.entries(AGGREGATORS).map(([type, make]) => [type.toLowerCase(), make]));

export const aggregateReducer: Operator = (open) => (types) => {
  const next = open(expectText(types));
  const record = new ByteBuilder();
  return byKey(next, (keyBytes) => {
    const key = textIn(keyBytes);
    const aggregator = aggregatorFor(key);
    return {
      add: (bytes, start, end) => addTo(aggregator, key, bytes.toString("utf8", start, end)),
      finish() {
        record.appendText(key.slice(key.indexOf(":") + 1));
        const keyEnd = record.length;
        record.appendText(aggregator.report());
        emit(record, keyEnd, next);
      },
    };
  });
};

/** After the fold most keys have one value, which is its own summary and is passed on unread. */
export const aggregateCombiner: Operator = (open) => (types) => {
  const next = open(expectText(types));
  const record = new ByteBuilder();
  return byKey(next, (keyBytes) => {
    let count = 0;
    let key = "";
    let aggregator: Aggregator | undefined;
    return {
      add(bytes, start, end) {
        if (++count === 1) {
          record.append(keyBytes.bytes, 0, keyBytes.length);
          record.append(bytes, start, end);
          return;
        }
        if (!aggregator) {
          key = textIn(keyBytes);
          aggregator = aggregatorFor(key);
          addTo(aggregator, key, textIn(record, keyBytes.length));
        }
        addTo(aggregator, key, bytes.toString("utf8", start, end));
      },
      finish() {
        if (!aggregator) emit(record, keyBytes.length, next);
        for (const value of aggregator?.summary() ?? []) {
          record.length = keyBytes.length;
          record.appendText(value);
          emit(record, keyBytes.length, next);
        }
      },
    };
  });
};

const textIn = ({ bytes, length }: ByteBuilder, start = 0) => bytes.toString("utf8", start, length);

function expectText(types: RecordTypes): RecordTypes {
  if (types.key !== TEXT || types.value !== TEXT) throw new UserError("aggregate needs Text keys and values.");
  return types;
}

function addTo(aggregator: Aggregator, key: string, value: string): void {
  try {
    aggregator.add(value);
  } catch (error) {
    throw new ProgramError(`aggregate cannot total the key "${key}": ${messageOf(error)}`);
  }
}

function aggregatorFor(key: string): Aggregator {
  const make = BY_TYPE.get(key.slice(0, Math.max(0, key.indexOf(":"))).toLowerCase());
  if (make) return make();
  const types = Object.keys(AGGREGATORS).join(", ");
  throw new ProgramError(`aggregate was given the key "${key.slice(0, 80)}". Write TYPE:id, with one of ${types}.`);
}
