// Sinks that send a task's input to a pipes program.
import { vintOf } from "../../hadoop/vints.ts";
import { type WritableValue, writableOf } from "../../hadoop/writables.ts";
import type { MapTask } from "../../mapreduce/program.ts";
import { isS3 } from "../../store/paths.ts";
import type { Opener, RecordSink } from "../hadoop-classes/record-sink.ts";
import { BYTES, classOf, type RecordType, TEXT } from "../hadoop-classes/types.ts";
import { DOWN, type Downlink } from "./protocol.ts";
import type { Session } from "./session.ts";

/** windrow reads the input and writes the output, as Hadoop's "Java" reader and writer would. */
const IS_PIPED = 1;

const nothing = async () => {};

export function toMapper({ downlink, send }: Session, task: MapTask): Opener {
  return ({ key, value }) => {
    downlink.message(DOWN.runMap, fileSplitOf(task), task.reducers, IS_PIPED);
    downlink.message(DOWN.inputTypes, classOf(key), classOf(value));
    const [sendKey, sendValue] = [senderOf(key, downlink), senderOf(value, downlink)];
    const add: RecordSink["add"] = (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
      downlink.integer(DOWN.mapItem);
      sendKey(bytes, keyStart, keyEnd);
      sendValue(bytes, valueStart, valueEnd);
    };
    return { add, flow: send, end: nothing };
  };
}

export function toReducer({ downlink, send }: Session, partition: number): RecordSink {
  downlink.message(DOWN.runReduce, partition, IS_PIPED);
  let key: Buffer | undefined;
  const add: RecordSink["add"] = (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
    if (key?.compare(bytes, keyStart, keyEnd) !== 0) {
      key = Buffer.from(bytes.subarray(keyStart, keyEnd));
      downlink.message(DOWN.reduceKey, key);
    }
    downlink.integer(DOWN.reduceValue);
    downlink.counted(bytes, valueStart, valueEnd);
  };
  return { add, flow: send, end: nothing };
}

/** Text and bytes go as they are, and any other class as Hadoop stores it. */
function senderOf(type: RecordType, downlink: Downlink): (bytes: Buffer, start: number, end: number) => void {
  if (type === TEXT || type === BYTES) return (bytes, start, end) => downlink.counted(bytes, start, end);
  const writable = writableOf(classOf(type))!;
  return (bytes, start, end) => downlink.counted(writable.write(type.decode(bytes, start, end) as WritableValue));
}

/** As Hadoop stores a FileSplit: its path, its start and its length. */
function fileSplitOf({ input }: MapTask): Buffer {
  const { path = "", start = 0, end = 0 } = input.splits[0] ?? {};
  const name = Buffer.from(isS3(path) ? path : `file:${path}`);
  const range = Buffer.alloc(16);
  range.writeBigInt64BE(BigInt(start));
  range.writeBigInt64BE(BigInt(end - start), 8);
  return Buffer.concat([vintOf(name.length), name, range]);
}
