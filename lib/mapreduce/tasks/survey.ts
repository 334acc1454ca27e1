// The stage before the mappers, for a job that wants a total order.
import { range } from "../../concurrently.ts";
import type { Split } from "../../formats/format.ts";
import { inputFormatOf } from "../../formats/input-formats.ts";
import { CounterSet } from "../counters.ts";
import type { MapTask, Program, Task } from "../program.ts";
import type { Collector } from "../shuffle/records.ts";
import type { WorkOf } from "../state.ts";
import type { Attempt, AttemptOutput } from "./attempt.ts";

const RECORDS_A_SAMPLE = 500;
const MAX_KEYS = 1 << 18;
/** A boundary need not be a whole key. */
const MAX_KEY_BYTES = 256;
const SAMPLE_BYTES = 128 << 10;

export async function surveyTask(attempt: Attempt, { inputs, samples }: WorkOf<"survey">): Promise<AttemptOutput> {
  const program = await attempt.loadProgram();
  // What a program counts here would be counted again by the mappers.
  const task = { ...attempt.taskFor({ side: "m", number: 0, continuation: 0 }), counters: new CounterSet() };
  const keys = (await sampleKeys(attempt, program, task, samples)).sort(Buffer.compare);
  const { reducers } = attempt.spec.plan;
  const boundaries = range(reducers - 1).flatMap((i) => keys[Math.floor(((i + 1) * keys.length) / reducers)] ?? []);
  return { survey: { inputs, boundaries: boundaries.map((key) => key.toString("base64")) } };
}

/** Maps the first records of each sample, and keeps only the keys. */
async function sampleKeys(attempt: Attempt, program: Program, task: Task, samples: Split[]): Promise<Buffer[]> {
  const format = inputFormatOf(attempt.conf, attempt.spec.plan.shape.api);
  const sample = new KeySample();
  const read: MapTask["read"] = async (consume) => {
    for (const split of samples) {
      let wanted = RECORDS_A_SAMPLE;
      const isCut = split.start > 0 || split.end < split.size;
      const end = isCut ? Math.min(split.end, split.start + SAMPLE_BYTES) : split.end;
      for await (const batch of format.read({ ...split, end }, attempt)) {
        const count = Math.min(wanted, batch.count);
        wanted -= count;
        if ((await consume({ ...batch, count }, split)) < count) return;
        if (wanted === 0) break;
      }
    }
  };
  const nowhere = { write() {}, writeText() {}, finish() {} };
  const input = { splits: samples };
  const outputs = { openCollector: () => sample, openOutput: async () => nowhere };
  await program.map({ ...task, ...outputs, input, read, isLastInput: () => true });
  return sample.keys;
}

/** Keeps every key until it has too many, then every second one, and so on. */
class KeySample implements Collector {
  keys: Buffer[] = [];
  #seen = 0;
  #stride = 1;

  add(_partition: number, bytes: Buffer, keyStart: number, keyEnd: number): void {
    if (this.#seen++ % this.#stride !== 0) return;
    this.keys.push(Buffer.from(bytes.subarray(keyStart, Math.min(keyEnd, keyStart + MAX_KEY_BYTES))));
    if (this.keys.length < MAX_KEYS) return;
    this.keys = this.keys.filter((_, index) => index % 2 === 0);
    this.#stride *= 2;
  }
}
