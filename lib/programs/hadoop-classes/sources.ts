// The first link of a task's chain: what feeds it the input, or the sorted records.
import { UserError } from "../../errors.ts";
import type { Batch, LineBatch, RecordBatch } from "../../formats/format.ts";
import type { MapTask } from "../../mapreduce/program.ts";
import type { SortedRecords } from "../../mapreduce/shuffle/records.ts";
import { ByteBuilder } from "./bytes.ts";
import { appendLong } from "./longs.ts";
import { emit, type Opener, type Stage } from "./record-sink.ts";
import { LONG, NO_KEY, type RecordTypes, TEXT, TEXT_PAIR, typeOfClass } from "./types.ts";

const NUMBERED_LINES: RecordTypes = { key: LONG, value: TEXT };

/** The stage is opened at the first batch, since some files say what types they hold. */
export async function feedInput(task: MapTask, mayStop: boolean, open: Opener): Promise<void> {
  const record = new ByteBuilder();
  let opened: { types: RecordTypes; stage: Stage } | undefined;
  await task.read(async (batch, split) => {
    if (opened && mayStop && task.pulse.beat()) return 0;
    const types = typesOf(batch);
    opened ??= { types, stage: open(types) };
    if (types.key !== opened.types.key || types.value !== opened.types.value) {
      throw new UserError(`${split.path} holds other key or value classes than the files before it.`);
    }
    if (batch.kind === "lines") feedLines(batch, opened.stage, record);
    else feedRecords(batch, types, opened.stage, record);
    await opened.stage.flow();
    return batch.count;
  });
  await (opened?.stage ?? open(NUMBERED_LINES)).end();
}

/** A class with no type of its own is read as the text that its format makes of it. */
function typesOf(batch: Batch): RecordTypes {
  if (batch.kind === "lines") return batch.keyEnds ? TEXT_PAIR : NUMBERED_LINES;
  const typeOf = (name = "") => typeOfClass(name) ?? TEXT;
  return { key: batch.keys ? typeOf(batch.classes?.key) : NO_KEY, value: typeOf(batch.classes?.value) };
}

function feedLines(batch: LineBatch, stage: Stage, record: ByteBuilder): void {
  const { bytes, starts, ends, keyEnds, count, offset } = batch;
  if (keyEnds) {
    for (let i = 0; i < count; i++) {
      stage.add(bytes, starts[i]!, keyEnds[i]!, Math.min(keyEnds[i]! + 1, ends[i]!), ends[i]!);
    }
  } else if (stage.addLines) stage.addLines(batch);
  else {
    for (let i = 0; i < count; i++) {
      appendLong(offset + starts[i]!, record);
      const keyEnd = record.length;
      record.append(bytes, starts[i], ends[i]);
      emit(record, keyEnd, stage);
    }
  }
}

function feedRecords({ keys, values, count }: RecordBatch, types: RecordTypes, stage: Stage, record: ByteBuilder) {
  for (let i = 0; i < count; i++) {
    types.key.encode(keys?.[i] ?? null, record);
    const keyEnd = record.length;
    types.value.encode(values[i] ?? null, record);
    emit(record, keyEnd, stage);
  }
}

/** A ranked key is its rank, the key itself, and the key's length in four bytes. */
export async function feedSorted(records: SortedRecords, isRanked: boolean, stage: Stage): Promise<void> {
  while (await records.refill()) {
    while (records.next()) {
      const { bytes, keyStart, keyEnd, valueEnd } = records;
      if (isRanked) stage.add(bytes, startOfRankedKey(bytes, keyEnd), keyEnd - 4, keyEnd, valueEnd);
      else stage.add(bytes, keyStart, keyEnd, keyEnd, valueEnd);
    }
    await stage.flow();
  }
  await stage.end();
}

export const startOfRankedKey = (bytes: Buffer, end: number): number => end - 4 - bytes.readInt32BE(end - 4);
