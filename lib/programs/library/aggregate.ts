// `-reducer aggregate`: each key is `Type:id`, and the type says how its values are totalled.
import { messageOf, ProgramError, UserError } from "../../errors.ts";
import { AGGREGATORS, type Aggregator } from "./aggregators.ts";
import { ByteBuilder } from "./bytes.ts";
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
