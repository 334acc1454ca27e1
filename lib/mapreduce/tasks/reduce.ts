import { compareBytes, NO_BYTES } from "../../bytes.ts";
import { JOB_COUNTERS, TASK_COUNTERS } from "../../hadoop/counter-groups.ts";
import type { Program } from "../program.ts";
import type { SortedRecords } from "../shuffle/records.ts";
import type { WorkOf } from "../state.ts";
import { sum } from "../totals.ts";
import type { Attempt, AttemptOutput } from "./attempt.ts";
import type { Heartbeat } from "./heartbeat.ts";
import { mergeSegments } from "./sorted-runs.ts";

const SHOWN_KEY_LENGTH = 80;

export async function reduceTask(attempt: Attempt, { segments }: WorkOf<"reduce">): Promise<AttemptOutput> {
  const { spec, counters, outputs } = attempt;
  const program = await attempt.loadProgram();
  const task = attempt.taskFor({ side: "r", number: spec.task.index, continuation: spec.piece });
  const { divisible } = spec.plan.shape;
  const from = spec.rest.reduceRest === undefined ? undefined : Buffer.from(spec.rest.reduceRest, "base64");

  const input = await mergeSegments(attempt, segments, async (records) => {
    const input = new ReduceInput(records, task.heartbeat, divisible, from, task.drain, program.groupEnd);
    await program.reduce({ ...task, input });
    // A program may stop reading early, as `head` does. The runs are still read to their end, and checked.
    while (await input.refill()) while (input.next());
    return input;
  });
  await outputs.close();

  const isFirst = spec.piece === 0;
  counters.supply(JOB_COUNTERS, { TOTAL_LAUNCHED_REDUCES: isFirst ? 1 : 0 });
  counters.supply(TASK_COUNTERS, {
    REDUCE_SHUFFLE_BYTES: isFirst ? sum(segments, ([, start, end]) => end - start) : 0,
    REDUCE_INPUT_GROUPS: input.groups,
    REDUCE_INPUT_RECORDS: input.records,
    REDUCE_OUTPUT_RECORDS: outputs.records,
  });
  const { key, records } = input.largestGroup();
  const shown = records > 0 ? (program.describeKey?.(key) ?? key.toString("utf8", 0, 4 * SHOWN_KEY_LENGTH)) : "";
  return {
    read: input.records,
    largestGroup: { key: shown.slice(0, SHOWN_KEY_LENGTH), records },
    reduceRest: input.rest?.toString("base64"),
  };
}

/** Marks where keys change and counts them. It begins at the key `from`, and ends at a key when time runs short. */
class ReduceInput implements SortedRecords {
  partition = 0;
  bytes = NO_BYTES;
  keyStart = 0;
  keyEnd = 0;
  valueEnd = 0;
  isNewKey = false;
  records = 0;
  groups = 0;
  /** The first key that was left for another piece. */
  rest: Buffer | undefined;
  #groupEnd = 0;
  #recordsBeforeGroup = 0;
  #largest = { key: NO_BYTES, records: 0 };

  constructor(
    private readonly source: SortedRecords,
    private readonly heartbeat: Heartbeat,
    private readonly mayStop: boolean,
    private from: Buffer | undefined,
    private readonly drain: () => Promise<void>,
    private readonly findGroupEnd: Program["groupEnd"],
  ) {}

  next(): boolean {
    const { source } = this;
    if (this.rest || !(this.from ? this.#skipTo(this.from) : source.next())) return false;
    const { bytes, keyStart, keyEnd } = source;
    const groupEnd = this.findGroupEnd ? this.findGroupEnd(bytes, keyStart, keyEnd) : keyEnd;
    this.isNewKey =
      groupEnd - keyStart !== this.#groupEnd - this.keyStart ||
      this.records === 0 ||
      compareBytes(bytes, keyStart, groupEnd, this.bytes, this.keyStart, this.#groupEnd) !== 0;
    if (this.isNewKey) {
      this.#endGroup();
      if (this.heartbeat.beat() && this.mayStop && this.groups > 0) {
        this.rest = bytes.subarray(keyStart, keyEnd);
        return false;
      }
      this.groups++;
    }
    this.partition = source.partition;
    this.bytes = bytes;
    this.keyStart = keyStart;
    this.keyEnd = keyEnd;
    this.#groupEnd = groupEnd;
    this.valueEnd = source.valueEnd;
    this.records++;
    return true;
  }

  async refill(): Promise<boolean> {
    this.heartbeat.beat();
    await this.drain();
    return !this.rest && this.source.refill();
  }

  largestGroup(): { key: Buffer; records: number } {
    this.#endGroup();
    return this.#largest;
  }

  #skipTo(key: Buffer): boolean {
    const { source } = this;
    while (source.next()) {
      if (compareBytes(source.bytes, source.keyStart, source.keyEnd, key, 0, key.length) < 0) continue;
      this.from = undefined;
      return true;
    }
    return false;
  }

  #endGroup(): void {
    const records = this.records - this.#recordsBeforeGroup;
    this.#recordsBeforeGroup = this.records;
    if (records > this.#largest.records)
      this.#largest = { key: this.bytes.subarray(this.keyStart, this.keyEnd), records };
  }
}
