// What every codec provides. Its bytes are those of the Hadoop codec of the same name.
import type { Store } from "../../store/store.ts";
import { bufferOf } from "../datum-text.ts";
import type { InputFile, Split } from "../format.ts";
import { checkedLength, type Input, type Parser, parseBuffer, parseStream } from "../parsing.ts";

export interface Codec {
  /** A whole compressed stream, in memory. */
  compress(bytes: Uint8Array): Buffer;
  /** The reverse of `compress`. Throws an Error that says what is wrong with the bytes. */
  decompress(bytes: Uint8Array): Buffer;
  /** Starts a stream. What `write` is given is used at once, so small writes compress badly. */
  compressor(push: (chunk: Uint8Array) => void): Compressor;
  /** A damaged or truncated file throws a UserError that names `path`. */
  decompressFile(chunks: AsyncIterable<Buffer>, path: string): AsyncIterable<Buffer>;
  /** Present if a file can be read from its middle. */
  blocks?: BlockAccess;
}

export interface Compressor {
  write(bytes: Uint8Array): void;
  finish(): void;
}

export interface BlockAccess {
  split(file: InputFile, splitSize: number, store: Store): Promise<Split[]>;
  /** Every block that begins at or after the split's start, to the end of the file. */
  read(split: Split, store: Store): AsyncIterable<Block>;
}

export interface Block {
  /** Where in the file it begins. */
  at: number;
  bytes: Buffer;
}

/** Compresses one stream, a block at a time. */
export interface Encoder {
  blockBytes: number;
  header?: Uint8Array;
  block(bytes: Buffer): Uint8Array[];
  /** `isEmpty` says that there was no block. */
  trailer(isEmpty: boolean): Uint8Array[];
}

export function encodingWith(start: () => Encoder): Pick<Codec, "compress" | "compressor"> {
  const compressor: Codec["compressor"] = (push) => {
    const encoder = start();
    let isEmpty = true;
    if (encoder.header) push(encoder.header);
    return {
      write(bytes) {
        for (let at = 0; at < bytes.length; at += encoder.blockBytes) {
          for (const piece of encoder.block(bufferOf(bytes).subarray(at, at + encoder.blockBytes))) push(piece);
          isEmpty = false;
        }
      },
      finish() {
        for (const piece of encoder.trailer(isEmpty)) push(piece);
      },
    };
  };
  return {
    compressor,
    compress(bytes) {
      const pieces: Uint8Array[] = [];
      const stream = compressor((piece) => pieces.push(piece));
      stream.write(bytes);
      stream.finish();
      return Buffer.concat(pieces);
    },
  };
}

export function decodingWith(
  format: string,
  parser: (input: Input) => Parser<Buffer>,
): Pick<Codec, "decompress" | "decompressFile"> {
  return {
    decompressFile: (chunks, path) => parseStream(chunks, { path, format }, parser),
    decompress(bytes) {
      const pieces: Buffer[] = [];
      let length = 0;
      for (const piece of parseBuffer(bufferOf(bytes), parser)) {
        length = checkedLength(length + piece.length);
        pieces.push(piece);
      }
      return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
    },
  };
}

export function int32(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeInt32BE(value | 0, index * 4);
  return bytes;
}
