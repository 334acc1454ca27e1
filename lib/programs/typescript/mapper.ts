import type { Batch, LineBatch, Split } from "../../formats/format.ts";
import { decodeText, LineTexts } from "../../formats/text/utf8.ts";
import type { MapTask } from "../../mapreduce/program.ts";
import { blame, contextFor, EmitGuard, isPromise, type LoadedJob } from "./calls.ts";
import type { MapFunction } from "./check-job.ts";
import type { Context, MapContext } from "./define-job.ts";
import { type MapOutput, openMapOutput } from "./map-output.ts";

export async function runMapper(loaded: LoadedJob, task: MapTask): Promise<void> {
  const output = await openMapOutput(loaded, task);
  const guard = new EmitGuard();
  const mapper = new Mapper(loaded, task, output, guard, await contextFor(loaded, task, guard));
  try {
    await task.read((batch, split) => mapper.mapBatch(batch, split));
  } finally {
    guard.close();
  }
  try {
    output.finish();
  } catch (error) {
    throw blame(loaded, "combine failed at the end of the input", error);
  }
}

/** Calls the user's `map` for each record, without a promise unless it returns one. */
class Mapper {
  readonly #context: MapContext<string>;
  readonly #emit: (key: unknown, value?: unknown) => void;
  #file = "";
  #batch: Batch | undefined;
  #index = 0;
  /** Set while the records are plain lines. */
  #lines: LineTexts | undefined;

  constructor(
    private readonly loaded: LoadedJob,
    private readonly task: MapTask,
    private readonly output: MapOutput,
    private readonly guard: EmitGuard,
    context: Context<string>,
  ) {
    this.#context = Object.defineProperties(context, {
      file: { get: () => this.#file, enumerable: true },
      offset: { get: () => this.#offset(), enumerable: true },
    }) as MapContext<string>;
    this.#emit = (key, value) => {
      guard.checkOpen();
      try {
        output.add(key, value);
      } catch (error) {
        guard.fail(error);
      }
    };
  }

  /** Returns how many of the records it mapped. */
  async mapBatch(batch: Batch, split: Split): Promise<number> {
    this.#file = split.path;
    this.#batch = batch;
    this.#index = 0;
    const { job } = this.loaded;
    if (batch.kind === "lines" && !job.map) return this.#passLines(batch);
    const map = typeof job.map === "function" ? job.map : job.map![split.input!]!;
    this.#lines = batch.kind === "lines" && !batch.keyEnds ? new LineTexts(batch) : undefined;
    try {
      for (let pending = this.#mapUntilPromise(batch, map); pending; pending = this.#mapUntilPromise(batch, map)) {
        await pending;
        this.guard.rethrow();
        this.#index++;
      }
    } catch (error) {
      throw blame(this.loaded, `map threw at byte offset ${this.#offset()} of ${this.#file}`, error);
    }
    return this.#index;
  }

  #mapUntilPromise(batch: Batch, map: MapFunction): Promise<void> | undefined {
    const { job } = this.loaded;
    const { pulse } = this.task;
    const emit = this.#emit;
    for (; this.#index < batch.count && !pulse.beat(); this.#index++) {
      const record = this.#lines ? this.#lines.at(this.#index) : recordAt(batch, this.#index);
      const result = map.call(job, record, emit, this.#context);
      if (isPromise(result)) return result;
      this.guard.rethrow();
    }
    return undefined;
  }

  #passLines({ bytes, starts, ends, count }: LineBatch): number {
    if (this.task.pulse.beat()) return 0;
    const { output } = this;
    for (let i = 0; i < count; i++) output.addLine(bytes, starts[i]!, ends[i]!);
    return count;
  }

  #offset(): number {
    const batch = this.#batch;
    if (!batch) return 0;
    return batch.kind === "lines" ? batch.offset + batch.starts[this.#index]! : batch.offsets[this.#index]!;
  }
}

/** In a format that has keys, a record is `{ key, value }`. */
function recordAt(batch: Batch, index: number): unknown {
  if (batch.kind === "records")
    return batch.keys ? { key: batch.keys[index], value: batch.values[index] } : batch.values[index];
  const { bytes, starts, ends } = batch;
  const keyEnd = batch.keyEnds![index]!;
  return { key: decodeText(bytes, starts[index]!, keyEnd), value: decodeText(bytes, keyEnd + 1, ends[index]!) };
}
