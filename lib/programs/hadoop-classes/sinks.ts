// The last link of a task's chain: the shuffle, or the task's part file.
import { UserError } from "../../errors.ts";
import type { RecordWriter } from "../../formats/format.ts";
import { TASK_COUNTERS } from "../../hadoop/counter-groups.ts";
import type { Task } from "../../mapreduce/program.ts";
import type { Collector } from "../../mapreduce/shuffle/records.ts";
import { ByteBuilder } from "./bytes.ts";
import type { Ranker } from "./comparators.ts";
import type { Partitioner } from "./partitioners.ts";
import type { Opener, RecordSink } from "./record-sink.ts";
import { appendPrinted, classOf, NO_KEY, NULL, type RecordType, type RecordTypes, TEXT } from "./types.ts";

const nothing = async () => {};
const last = (add: RecordSink["add"]): RecordSink => ({ add, flow: nothing, end: nothing });

/** With a `ranker`, the key that is sorted is the rank, then the key (so equal keys stay together), then its length. */
export function toShuffle(collector: Collector, partitionOf: Partitioner, ranker: Ranker | undefined): RecordSink {
  if (!ranker) {
    return last((bytes, keyStart, keyEnd, valueStart, valueEnd) =>
      collector.add(partitionOf(bytes, keyStart, keyEnd), bytes, keyStart, keyEnd, valueStart, valueEnd),
    );
  }
  const record = new ByteBuilder();
  return last((bytes, keyStart, keyEnd, valueStart, valueEnd) => {
    record.length = 0;
    ranker(bytes, keyStart, keyEnd, record);
    record.append(bytes, keyStart, keyEnd);
    record.appendInt32(keyEnd - keyStart);
    const rankedEnd = record.length;
    record.append(bytes, valueStart, valueEnd);
    collector.add(partitionOf(bytes, keyStart, keyEnd), record.bytes, 0, rankedEnd, rankedEnd, record.length);
  });
}

/** Lets through only the types that the job declared. As on Hadoop, others fail at the first record. */
export function expecting(declared: RecordTypes, open: () => RecordSink): Opener {
  return (types) => {
    const side = (["key", "value"] as const).find((each) => types[each].name !== declared[each].name);
    if (!side) return open();
    return last(() => {
      const [expected, received] = [classOf(declared[side]), classOf(types[side])];
      throw new UserError(
        `Type mismatch in ${side} from map: expected ${expected}, received ${received}. ` +
          `Set mapreduce.map.output.${side}.class, or choose an input format such as KeyValueTextInputFormat.`,
      );
    });
  };
}

/** Counts map output as Hadoop does. The engine sees it only after any fold, and in another form. */
export function counting(task: Task, { key, value }: RecordTypes, isCombined: boolean, next: RecordSink): RecordSink {
  const counts = { records: 0, bytes: 0 };
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      counts.records++;
      counts.bytes += key.size(bytes, keyStart, keyEnd) + value.size(bytes, valueStart, valueEnd);
      next.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    },
    flow: () => next.flow(),
    end() {
      task.counters.add(TASK_COUNTERS, "MAP_OUTPUT_RECORDS", counts.records);
      task.counters.add(TASK_COUNTERS, "MAP_OUTPUT_BYTES", counts.bytes);
      task.counters.add(TASK_COUNTERS, "COMBINE_INPUT_RECORDS", isCombined ? counts.records : 0);
      return next.end();
    },
  };
}

export function toPart(task: Task, writer: RecordWriter, isTextOutput: boolean): Opener {
  return (types) => ({ add: partWriter(writer, types, isTextOutput), flow: () => task.drain(), end: nothing });
}

const isNull = (type: RecordType) => type === NULL || type === NO_KEY;

function partWriter(writer: RecordWriter, { key, value }: RecordTypes, isTextOutput: boolean): RecordSink["add"] {
  if (key === TEXT && value === TEXT) return writer.writeText.bind(writer);
  if (!isTextOutput || (isNull(key) && isNull(value))) {
    return (bytes, keyStart, keyEnd, valueStart, valueEnd) =>
      writer.write(key.decode(bytes, keyStart, keyEnd), value.decode(bytes, valueStart, valueEnd));
  }
  const line = new ByteBuilder();
  return (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
    line.length = 0;
    if (!isNull(key)) appendPrinted(key, bytes, keyStart, keyEnd, line);
    const middle = line.length;
    if (!isNull(value)) appendPrinted(value, bytes, valueStart, valueEnd, line);
    if (isNull(key) || isNull(value)) writer.writeText(line.bytes, 0, line.length, -1, -1);
    else writer.writeText(line.bytes, 0, middle, middle, line.length);
  };
}
