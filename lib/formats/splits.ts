// Hadoop's arithmetic for cutting files into splits.
import { Refusal } from "../errors.ts";
import type { Configuration } from "../hadoop/configuration.ts";
import type { Api, InputFile, Split } from "./format.ts";

const MIN_SPLIT_SIZE = "mapreduce.input.fileinputformat.split.minsize";
export const MAX_SPLIT_SIZE = "mapreduce.input.fileinputformat.split.maxsize";
const MAX_SPLITS = 1_000_000;

const SLOP = 1.1;

export interface SplitRule {
  api: Api;
  blockSize: number;
}

/** The old API aims at a number of maps, and the new API at a largest size. Neither passes a block unless made to. */
export function splitSizeOf(conf: Configuration, { api, blockSize }: SplitRule, totalBytes: number): number {
  const goal =
    api === "old"
      ? Math.floor(totalBytes / Math.max(1, conf.integer("mapreduce.job.maps") ?? 2))
      : (conf.integer(MAX_SPLIT_SIZE) ?? Infinity);
  return Math.max(1, conf.integer(MIN_SPLIT_SIZE) ?? 1, Math.min(goal, blockSize));
}

export const wholeFile = (file: InputFile): Split => ({ ...file, start: 0, end: file.size });

/** Cuts a file into splits. A tail under a tenth of a split joins the last one. An empty file gets one split. */
export function splitFile(file: InputFile, splitSize: number): Split[] {
  const splits: Split[] = [];
  let start = 0;
  for (; (file.size - start) / splitSize > SLOP; start += splitSize) {
    splits.push({ ...file, start, end: start + splitSize });
  }
  return [...splits, { ...file, start, end: file.size }];
}

/** As `splitFile`, for a file that can be read only from `offsets`, which rise: each split's start moves on to one. */
export function splitAtOffsets(file: InputFile, splitSize: number, offsets: number[]): Split[] {
  const last = splitFile(file, splitSize).length - 1;
  const splitOf = (offset: number) => Math.min(Math.floor(offset / splitSize), last);
  const starts = [0, ...offsets.filter((offset, index) => index > 0 && splitOf(offset) > splitOf(offsets[index - 1]!))];
  return starts.map((start, index) => ({ ...file, start, end: starts[index + 1] ?? file.size }));
}

/** As CombineFileInputFormat: a task takes splits until it has `goal` bytes. */
export function packSplits(splits: Split[], goal: number): Split[][] {
  const tasks: Split[][] = [];
  let bytes = Infinity;
  for (const split of splits) {
    if (bytes >= goal) {
      tasks.push([]);
      bytes = 0;
    }
    tasks.at(-1)!.push(split);
    bytes += split.end - split.start;
  }
  return tasks;
}

/** Hadoop numbers its map tasks largest first; ties keep their order. */
export function largestFirst(tasks: Split[][]): Split[][] {
  const bytesOf = (splits: Split[]) => splits.reduce((sum, { start, end }) => sum + end - start, 0);
  return tasks.toSorted((a, b) => bytesOf(b) - bytesOf(a));
}

export function checkSplitCount(count: number): void {
  if (count > MAX_SPLITS) {
    throw new Refusal(`The input would make more than ${MAX_SPLITS.toLocaleString("en")} splits. Use larger ones.`);
  }
}
