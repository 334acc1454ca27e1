import { UserError } from "../../errors.ts";
import type { Batch, InputFormat, Split } from "../../formats/format.ts";
import type { MapTask } from "../program.ts";
import type { MapRest } from "../state.ts";
import type { Attempt } from "./attempt.ts";

type Place = Omit<MapRest, "input">;

/** Reads one map's splits from where an earlier piece stopped, and notes where this one does. */
export class InputReader {
  records = 0;
  /** Set if the program stopped for lack of time. */
  stop: Place | undefined;

  constructor(
    private readonly attempt: Attempt,
    private readonly format: () => InputFormat,
    private readonly splits: Split[],
    /** Whether the attempt has got through an earlier input. */
    private readonly hasProgressed: boolean,
    private readonly from: Place = { split: 0, skip: 0 },
  ) {}

  get isResumed(): boolean {
    return this.from.split > 0 || this.from.start !== undefined || this.from.skip > 0;
  }

  async read(consume: Parameters<MapTask["read"]>[0]): Promise<void> {
    for (const [index, split] of this.splits.entries()) {
      if (index < this.from.split) continue;
      const from = index === this.from.split ? this.from : { split: index, skip: 0 };
      this.stop = await this.#readSplit(split, from, consume);
      if (!this.stop) continue;
      if (this.records > 0) return;
      if (this.hasProgressed) {
        // This input's part file is open already, so the next piece must take itself for its continuation.
        this.stop.start ??= split.start;
        return;
      }
      throw new UserError(
        `Time ran out before one more record of ${split.path} was mapped. A file that cannot be split, such as one ` +
          "gzip file, must be read by one task: cut it into smaller files, or use bzip2 or no compression.",
      );
    }
  }

  async #readSplit(split: Split, from: Place, consume: Parameters<MapTask["read"]>[0]): Promise<Place | undefined> {
    /** The next record is `place.skip` records after `place.start`. */
    const place = { ...from, skip: 0 };
    let unwanted = from.skip;
    for await (const whole of this.format().read({ ...split, start: from.start ?? split.start }, this.attempt)) {
      this.attempt.beat();
      const skipped = Math.min(unwanted, whole.count);
      unwanted -= skipped;
      const taken = skipped < whole.count ? await consume(after(whole, skipped), split) : 0;
      this.records += taken;
      place.skip += skipped + taken;
      if (skipped + taken < whole.count) return place;
      if (whole.resumeAt !== undefined && unwanted === 0) Object.assign(place, { start: whole.resumeAt, skip: 0 });
      await this.attempt.outputs.drain();
    }
    return undefined;
  }
}

/** The batch without its first `count` records. */
function after(batch: Batch, count: number): Batch {
  if (count === 0) return batch;
  if (batch.kind === "records") {
    const { keys, values, offsets } = batch;
    return {
      ...batch,
      count: batch.count - count,
      keys: keys?.slice(count),
      values: values.slice(count),
      offsets: offsets.slice(count),
    };
  }
  const { starts, ends, keyEnds } = batch;
  return {
    ...batch,
    count: batch.count - count,
    starts: starts.subarray(count),
    ends: ends.subarray(count),
    keyEnds: keyEnds?.subarray(count),
  };
}
