// The first link of a task's chain: what feeds it the input, or the sorted records.
import { UserError } from "../../errors.ts";
import type { Batch, LineBatch, RecordBatch } from "../../formats/format.ts";
import type { MapTask } from "../../mapreduce/program.ts";
import type { SortedRecords } from "../../mapreduce/shuffle/records.ts";
import { ByteBuilder } from "./bytes.ts";
import { appendLong } from "./longs.ts";
import { emit, type Opener, type RecordSink } from "./record-sink.ts";
import { LONG, NO_KEY, type RecordTypes, TEXT, TEXT_PAIR, typeOfClass } from "./types.ts";

const NUMBERED_LINES: RecordTypes = { key: LONG, value: TEXT };

/** The sink is opened at the first batch, since some files say what types they hold. */
export async function feedInput(task: MapTask, mayStop: boolean, open: Opener): Promise<void> {
  const record = new ByteBuilder();
  let opened: { types: RecordTypes; sink: RecordSink } | undefined;
  await task.read(async (batch, split) => {
    if (opened && mayStop && task.heartbeat.beat()) return 0;
    const types = typesOf(batch);
    opened ??= { types, sink: open(types) };
    if (types.key !== opened.types.key || types.value !== opened.types.value) {
      throw new UserError(`${split.path} holds other key or value classes than the files before it.`);
    }
    if (batch.kind === "lines") feedLines(batch, opened.sink, record);
    else feedRecords(batch, types, opened.sink, record);
    await opened.sink.flow();
    return batch.count;
  });
  await (opened?.sink ?? open(NUMBERED_LINES)).end();
}

/** A class with no type of its own is read as the text that its format makes of it. */
function typesOf(batch: Batch): RecordTypes {
  if (batch.kind === "lines") return batch.keyEnds ? TEXT_PAIR : NUMBERED_LINES;
  const typeOf = (name = "") => typeOfClass(name) ?? TEXT;
  return { key: batch.keys ? typeOf(batch.classes?.key) : NO_KEY, value: typeOf(batch.classes?.value) };
}

function feedLines(batch: LineBatch, sink: RecordSink, record: ByteBuilder): void {
  const { bytes, starts, ends, keyEnds, count, offset } = batch;
  if (keyEnds) {
    for (let i = 0; i < count; i++) {
      sink.add(bytes, starts[i]!, keyEnds[i]!, Math.min(keyEnds[i]! + 1, ends[i]!), ends[i]!);
    }
  } else if (sink.addLines) sink.addLines(batch);
  else {
    for (let i = 0; i < count; i++) {
      appendLong(offset + starts[i]!, record);
      const keyEnd = record.length;
      record.append(bytes, starts[i], ends[i]);
      emit(record, keyEnd, sink);
    }
  }
}

function feedRecords({ keys, values, count }: RecordBatch, types: RecordTypes, sink: RecordSink, record: ByteBuilder) {
  for (let i = 0; i < count; i++) {
    types.key.encode(keys?.[i] ?? null, record);
    const keyEnd = record.length;
    types.value.encode(values[i] ?? null, record);
    emit(record, keyEnd, sink);
  }
}

/** A ranked key is its rank, the key itself, and the key's length in four bytes. */
export async function feedSorted(records: SortedRecords, isRanked: boolean, sink: RecordSink): Promise<void> {
  while (await records.refill()) {
    while (records.next()) {
      const { bytes, keyStart, keyEnd, valueEnd } = records;
      if (isRanked) sink.add(bytes, startOfRankedKey(bytes, keyEnd), keyEnd - 4, keyEnd, valueEnd);
      else sink.add(bytes, keyStart, keyEnd, keyEnd, valueEnd);
    }
    await sink.flow();
  }
  await sink.end();
}

export const startOfRankedKey = (bytes: Buffer, end: number): number => end - 4 - bytes.readInt32BE(end - 4);
