// Splits and opens a file of text, which may be compressed or in another encoding.
import { buffer } from "node:stream/consumers";
import { codecOfFile } from "../codecs/index.ts";
import type { FormatContext, InputFile, Split } from "../format.ts";
import { blockSource, readOnward, type Source } from "../source.ts";
import { splitFile, wholeFile } from "../splits.ts";
import { detectsUtf16, encodingOf, toUtf8, UTF16_CLUE_BYTES, utf16KindOf } from "./encoding.ts";

/** Whether the text is the file's own bytes, so that a position in one is a position in the other. */
export async function isPlain(file: InputFile, { conf, store }: FormatContext): Promise<boolean> {
  if (codecOfFile(file.path) || encodingOf(conf)) return false;
  const clue = { ...wholeFile(file), end: Math.min(file.size, UTF16_CLUE_BYTES) };
  return !(detectsUtf16(conf) && utf16KindOf(await buffer(store.read(file.path, clue))));
}

export async function splitText(file: InputFile, splitSize: number, context: FormatContext): Promise<Split[]> {
  if (encodingOf(context.conf) || file.size <= splitSize) return [wholeFile(file)];
  if (await isPlain(file, context)) return splitFile(file, splitSize);
  const codec = await codecOfFile(file.path)?.load();
  return codec?.blocks?.split(file, splitSize, context.store) ?? [wholeFile(file)];
}

/** The source has the split's `end` only if the file is plain. */
export async function openText(split: Split, { store, conf }: FormatContext): Promise<Source> {
  const { path, start, end } = split;
  const codec = await codecOfFile(path)?.load();
  if (codec?.blocks && end - start < split.size) return blockSource(codec.blocks.read(split, store), split);

  let chunks: AsyncIterable<Buffer> = codec?.decompressFile(readOnward(store, split), path) ?? readOnward(store, split);
  let encoding = encodingOf(conf);
  if (start === 0 && detectsUtf16(conf)) {
    const peeked = await peek(chunks);
    chunks = peeked.chunks;
    encoding = utf16KindOf(peeked.first);
  }
  return { chunks: encoding ? toUtf8(chunks, encoding, path) : chunks, start, end: codec || encoding ? Infinity : end };
}

/** The first few bytes, and the chunks as they were. */
async function peek(chunks: AsyncIterable<Buffer>): Promise<{ first: Buffer; chunks: AsyncIterable<Buffer> }> {
  const rest = chunks[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  let length = 0;
  while (length < UTF16_CLUE_BYTES) {
    const { done, value } = await rest.next();
    if (done) break;
    taken.push(value);
    length += value.length;
  }
  async function* again(): AsyncGenerator<Buffer> {
    try {
      yield* taken;
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await rest.return?.();
    }
  }
  return { first: Buffer.concat(taken, Math.min(length, UTF16_CLUE_BYTES)), chunks: again() };
}
