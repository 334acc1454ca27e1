// Splits and opens a file of text, which may be compressed or in another encoding.
import { codecOfFile } from "../codecs/index.ts";
import type { FormatContext, InputFile, Split } from "../format.ts";
import { blockSource, plainSource, readOnward, type Source } from "../source.ts";
import { splitFile, wholeFile } from "../splits.ts";
import { encodingOf, toUtf8 } from "./encoding.ts";

/** Whether the text is the file's own bytes, so that a position in one is a position in the other. */
export const isPlain = (path: string, { conf }: FormatContext): boolean => !codecOfFile(path) && !encodingOf(conf);

export async function splitText(file: InputFile, splitSize: number, context: FormatContext): Promise<Split[]> {
  if (isPlain(file.path, context)) return splitFile(file, splitSize);
  if (file.size <= splitSize || encodingOf(context.conf)) return [wholeFile(file)];
  const codec = await codecOfFile(file.path)?.load();
  return codec?.blocks?.split(file, splitSize, context.store) ?? [wholeFile(file)];
}

export async function openText(split: Split, context: FormatContext): Promise<Source> {
  const { store, conf } = context;
  if (isPlain(split.path, context)) return plainSource(store, split);
  const codec = await codecOfFile(split.path)?.load();
  if (codec?.blocks && split.end - split.start < split.size) return blockSource(codec.blocks.read(split, store), split);

  const stored = readOnward(store, split);
  const bytes = codec?.decompressFile(stored, split.path) ?? stored;
  const encoding = encodingOf(conf);
  return { chunks: encoding ? toUtf8(bytes, encoding, split.path) : bytes, start: 0, end: Infinity };
}
