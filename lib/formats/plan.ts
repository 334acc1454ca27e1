import type { FormatContext, InputFile, Split } from "./format.ts";
import { inputFormatOf } from "./input-formats.ts";
import { checkSplitCount, largestFirst, MAX_SPLIT_SIZE, packSplits, type SplitRule, splitSizeOf } from "./splits.ts";

/** Some formats read a little of each file to split it. */
const FILES_AT_ONCE = 16;

/** The splits of each map task, in the order in which Hadoop numbers the tasks. */
export async function planSplits(files: InputFile[], rule: SplitRule, context: FormatContext): Promise<Split[][]> {
  const { conf } = context;
  const format = inputFormatOf(conf, rule.api);
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0);
  const splitSize = format.combines ? conf.integer(MAX_SPLIT_SIZE) || Infinity : splitSizeOf(conf, rule, totalBytes);
  checkSplitCount(totalBytes / splitSize);

  const byFile: Split[][] = [];
  for (let first = 0; first < files.length; first += FILES_AT_ONCE) {
    const some = files.slice(first, first + FILES_AT_ONCE);
    byFile.push(...(await Promise.all(some.map((file) => format.split(file, splitSize, context)))));
  }
  const splits = byFile.flat();
  return largestFirst(format.combines ? packSplits(splits, splitSize) : splits.map((split) => [split]));
}
