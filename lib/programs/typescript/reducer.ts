import { inspect } from "node:util";
import { NO_BYTES } from "../../bytes.ts";
import type { RecordWriter } from "../../formats/format.ts";
import { decodeText } from "../../formats/text/utf8.ts";
import type { ReduceTask } from "../../mapreduce/program.ts";
import { type Calls, isPromise, writeRecord } from "./calls.ts";
import type { Key } from "./define-job.ts";
import { isBareString } from "./encoder.ts";
import { Group } from "./group.ts";
import { decodeKey, groupDecoder } from "./keys.ts";
import { refuseNaN, refusingNaN } from "./missing-values.ts";
import { decodeValue } from "./values.ts";

type Decode = typeof decodeValue;
type Input = ReduceTask["input"];

/** What becomes of the values of each key. */
interface Reduction {
  name: "reduce" | "combine";
  add(bytes: Buffer, start: number, end: number, isFirst: boolean): void;
  end(key: Key): unknown;
  close(): void;
}

/** `hasLineKeys` says that the job has no `map`, so that its keys are lines as they stood in the input. */
export async function runReducer(calls: Calls, task: ReduceTask, hasLineKeys: boolean): Promise<void> {
  const { job } = calls.loaded;
  const { input } = task;
  const writer = await task.openOutput();
  if (!job.reduce && !job.combine) {
    while (await input.refill()) (hasLineKeys ? writeLines : writeRecords)(input, writer);
    return;
  }
  const decode = hasLineKeys ? () => undefined : decodeValue;
  const reduction = job.reduce ? await reducing(calls, task, writer, decode) : folding(calls, writer, decode);
  const groups = new Groups(input, reduction, hasLineKeys ? decodeText : groupDecoder(job.groupBy));
  const blaming = async (step: () => unknown) => {
    try {
      await step();
    } catch (error) {
      throw calls.blame(`${reduction.name} threw at the key ${groups.describeKey()}`, error);
    }
  };
  try {
    while (await input.refill()) await blaming(() => groups.takeBlock());
    await blaming(() => groups.endGroup());
    await calls.cleanup();
  } finally {
    reduction.close();
  }
}

function writeLines(input: Input, writer: RecordWriter): void {
  while (input.next()) writer.writeText(input.bytes, input.keyStart, input.keyEnd, -1, -1);
}

function writeRecords(input: Input, writer: RecordWriter): void {
  while (input.next()) {
    const { bytes, keyStart, keyEnd, valueEnd } = input;
    if (isBareString(bytes, keyStart, keyEnd) && isBareString(bytes, keyEnd, valueEnd)) {
      writer.writeText(bytes, keyStart, keyEnd, keyEnd, valueEnd);
    } else {
      writeRecord(writer, decodeKey(bytes, keyStart, keyEnd), decodeValue(bytes, keyEnd, valueEnd));
    }
  }
}

/** Walks the input, and ends each key's group when the next begins. */
class Groups {
  #bytes = NO_BYTES;
  #keyStart = 0;
  #keyEnd = -1;

  constructor(
    private readonly input: Input,
    private readonly reduction: Reduction,
    private readonly decodeKey: (bytes: Buffer, start: number, end: number) => Key,
  ) {}

  async takeBlock(): Promise<void> {
    for (let pending = this.#takeUntilPromise(); pending; pending = this.#takeUntilPromise()) {
      await pending;
      this.#take();
    }
  }

  endGroup(): unknown {
    return this.#keyEnd < 0 ? undefined : this.reduction.end(this.#key());
  }

  describeKey(): string {
    return inspect(this.#key(), { maxStringLength: 200, breakLength: Infinity });
  }

  #key(): Key {
    return this.decodeKey(this.#bytes, this.#keyStart, this.#keyEnd);
  }

  #takeUntilPromise(): Promise<void> | undefined {
    while (this.input.next()) {
      const result = this.input.isNewKey ? this.endGroup() : undefined;
      if (isPromise(result)) return result;
      this.#take();
    }
    return undefined;
  }

  #take(): void {
    const { bytes, keyStart, keyEnd, valueEnd, isNewKey } = this.input;
    this.#bytes = bytes;
    this.#keyStart = keyStart;
    this.#keyEnd = keyEnd;
    this.reduction.add(bytes, keyEnd, valueEnd, isNewKey);
  }
}

function folding({ loaded }: Calls, writer: RecordWriter, decode: Decode): Reduction {
  const combine = refusingNaN(loaded.job.combine!);
  let fold: unknown;
  return {
    name: "combine",
    add(bytes, start, end, isFirst) {
      fold = isFirst ? decode(bytes, start, end) : combine(fold, decode(bytes, start, end));
    },
    end: (key) => writeRecord(writer, key, fold),
    close() {},
  };
}

async function reducing(calls: Calls, task: ReduceTask, writer: RecordWriter, decode: Decode): Promise<Reduction> {
  const { job } = calls.loaded;
  let lacksValue = false;
  const decodeNoting: Decode = (bytes, start, end) => {
    const value = decode(bytes, start, end);
    lacksValue ||= value === undefined;
    return value;
  };
  const group = new Group(decodeNoting, () => task.heartbeat.beat());
  await calls.open(task, (key, value) => {
    task.heartbeat.beat();
    writeRecord(writer, key, value);
    if (lacksValue) refuseNaN([key, value]);
  });
  return {
    name: "reduce",
    add(bytes, start, end, isFirst) {
      if (isFirst) {
        group.clear();
        lacksValue = false;
      }
      group.add(bytes, start, end);
    },
    end(key) {
      calls.enter();
      const result = job.reduce!(key, group.values(), calls.emit, calls.context);
      return isPromise(result) ? result.then(() => calls.leaveAsync()) : calls.leave();
    },
    close: () => group.clear(),
  };
}
