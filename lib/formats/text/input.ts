// Hadoop's formats of lines: TextInputFormat, KeyValueTextInputFormat and NLineInputFormat.
import { Refusal } from "../../errors.ts";
import type { FormatContext, InputFile, InputFormat, LineBatch, Split } from "../format.ts";
import { plainSource } from "../source.ts";
import { checkSplitCount, splitFile, wholeFile } from "../splits.ts";
import { readLines } from "./lines.ts";

const LINES_PER_MAP = "mapreduce.input.lineinputformat.linespermap";
const KEY_SEPARATOR = "mapreduce.input.keyvaluelinerecordreader.key.value.separator";

export const textInput: InputFormat = { split: async (file, splitSize) => splitFile(file, splitSize), read: readText };

export const keyValueInput: InputFormat = {
  split: textInput.split,
  async *read(split, context) {
    const separator = (context.conf.get(KEY_SEPARATOR) || "\t").charCodeAt(0) & 0xff;
    for await (const batch of readText(split, context)) yield { ...batch, keyEnds: keyEndsOf(batch, separator) };
  },
};

export const nLineInput: InputFormat = { split: (file, _size, context) => splitByLines(file, context), read: readText };

async function* readText(split: Split, { store }: FormatContext): AsyncGenerator<LineBatch> {
  for await (const batch of readLines(plainSource(store, split), split.path)) {
    // A reader that starts at a line's end drops just that. At 0 it would drop nothing.
    const lastEnd = batch.offset + batch.ends[batch.count - 1]!;
    yield batch.offset + batch.starts[batch.count - 1]! > 0 ? { ...batch, resumeAt: lastEnd } : batch;
  }
}

function keyEndsOf({ bytes, starts, ends, count }: LineBatch, separator: number): Int32Array {
  const keyEnds = new Int32Array(count);
  for (let line = 0; line < count; line++) {
    let at = starts[line]!;
    while (at < ends[line]! && bytes[at] !== separator) at++;
    keyEnds[line] = at;
  }
  return keyEnds;
}

/** Each split ends one byte before the next one's first line, since a reader takes the line that begins at its end. */
async function splitByLines(file: InputFile, context: FormatContext): Promise<Split[]> {
  const linesPerMap = context.conf.integer(LINES_PER_MAP) ?? 1;
  if (linesPerMap < 1) throw new Refusal(`${LINES_PER_MAP} is ${linesPerMap}. It must be at least 1.`);
  const cuts: number[] = [];
  let lines = 0;
  for await (const { starts, count, offset } of readText(wholeFile(file), context)) {
    for (let line = 0; line < count; line++) if (lines++ % linesPerMap === 0) cuts.push(offset + starts[line]! - 1);
    checkSplitCount(cuts.length);
  }
  return cuts.map((cut, index) => ({ ...file, start: Math.max(0, cut), end: cuts[index + 1] ?? file.size - 1 }));
}
