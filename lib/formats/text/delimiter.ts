// Records that end at a delimiter of the job's choosing.
import { buffer } from "node:stream/consumers";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { Store } from "../../store/store.ts";
import type { Split } from "../format.ts";

export function delimiterOf(conf: Configuration): Buffer | undefined {
  const delimiter = conf.get("textinputformat.record.delimiter");
  return delimiter ? Buffer.from(delimiter) : undefined;
}

/** Whether one match can begin inside another, as those of "\n\n" do in "\n\n\n". */
export function overlapsItself(delimiter: Buffer | undefined): boolean {
  return delimiter?.some((_, at) => at > 0 && delimiter.subarray(at).equals(delimiter.subarray(0, -at))) ?? false;
}

/**
 * Where a split's reader must start to see the same delimiters as one that reads the whole file: past a delimiter
 * that the split begins inside. Hadoop does not do this, and so can read a record twice.
 */
export async function alignToDelimiter(split: Split, delimiter: Buffer, store: Store): Promise<number> {
  const { path, version, size, start } = split;
  if (start === 0 || !overlapsItself(delimiter)) return start;
  const { length } = delimiter;
  for (let back = 64 * length; ; back *= 8) {
    const from = Math.max(0, start - back);
    const bytes = await buffer(store.read(path, { start: from, end: Math.min(size, start + length - 1), version }));
    const isInsideMatch = (at: number) =>
      bytes.subarray(Math.max(0, at - length + 1), at + length - 1).includes(delimiter);

    // From a place that is inside no match, every reader finds the same ones.
    let at = start - from;
    while (at >= length && isInsideMatch(at)) at--;
    if (at < length && from > 0) continue;
    if (at < length) at = 0;
    for (let match = bytes.indexOf(delimiter, at); match >= 0; match = bytes.indexOf(delimiter, at))
      at = match + length;
    return Math.max(start, from + at);
  }
}
