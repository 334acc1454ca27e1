// Zstandard, by libzstd in WebAssembly. zstddec only decodes, and the other package's stream decoder hides errors.
import { Zstd } from "@hpcc-js/wasm-zstd";
import { ZSTDDecoder } from "zstddec/stream";
import { bufferOf } from "../datum-text.ts";
import type { Input, Parser } from "../parsing.ts";
import { type Codec, decodingWith, encodingWith } from "./codec.ts";

const PIECE_BYTES = 128 << 10;
const SMALLEST_FRAME_BYTES = 8;

export async function loadZstd(): Promise<Codec> {
  const decoder = new ZSTDDecoder();
  const [encoder] = await Promise.all([Zstd.load(), decoder.init()]);
  return {
    ...decodingWith("zstd", (input) => readFrames(input, decoder)),
    ...encodingWith(() => ({
      blockBytes: 1 << 20,
      block: (bytes) => [encoder.compress(bytes)],
      trailer: (isEmpty) => (isEmpty ? [encoder.compress(Buffer.alloc(0))] : []),
    })),
  };
}

/** The decoder pulls its input and cannot wait for it, so a piece is made ready before each of its steps. */
function* readFrames(input: Input, decoder: ZSTDDecoder): Parser<Buffer> {
  let ready = yield* input.peek();
  if (ready.length === 0) throw new Error("it is empty");
  let stepsWithoutOutput = 0;

  function* pieces(): Generator<Buffer> {
    while (ready.length > 0) {
      const piece = ready.subarray(0, PIECE_BYTES);
      input.skip(piece.length);
      stepsWithoutOutput = 0;
      yield piece;
    }
  }

  for (const bytes of decoder.decodeStreaming(pieces())) {
    if (bytes.length > 0) yield bufferOf(bytes);
    // The decoder throws if its input ends too soon. On any other fault it takes the same step for ever.
    else if (++stepsWithoutOutput > PIECE_BYTES / SMALLEST_FRAME_BYTES) {
      throw new Error("a frame is malformed, or has the wrong checksum");
    }
    ready = yield* input.peek();
  }
}
