// libbzip2 in WebAssembly. The loader in its package sets globals and handlers on the process, so this one stands in.
import { readFile } from "node:fs/promises";
import { builtFile } from "../../installation.ts";

const PAGE_BYTES = 1 << 16;
const OUTPUT_FULL = -8;

/** The most that one block can hold: 900,000 bytes of runs, each five standing for 259. */
const MAX_BLOCK_OUTPUT = 46_620_000;

type Transfer = (to: number, roomPointer: number, from: number, length: number, ...settings: number[]) => number;

interface Exports {
  memory: { buffer: ArrayBuffer; grow(pages: number): void };
  emscripten_stack_init(): void;
  __wasm_call_ctors(): void;
  malloc(size: number): number;
  free(pointer: number): void;
  BZ2_bzBuffToBuffCompress: Transfer;
  BZ2_bzBuffToBuffDecompress: Transfer;
}

declare const WebAssembly: { instantiate(code: Buffer, imports: object): Promise<{ instance: { exports: Exports } }> };

export interface Libbzip2 {
  compress(bytes: Buffer): Buffer;
  /** Takes a stream of one block. */
  decompress(stream: Buffer): Buffer;
}

export async function loadLibbzip2(): Promise<Libbzip2> {
  const lib = await instantiate();

  /** The output, or libbzip2's error code. */
  function transfer(operation: Transfer, bytes: Buffer, room: number, ...settings: number[]): Buffer | number {
    const roomPointer = lib.malloc(4 + bytes.length + room);
    const from = roomPointer + 4;
    const to = from + bytes.length;
    const heap = () => Buffer.from(lib.memory.buffer);
    heap().writeUInt32LE(room, roomPointer);
    heap().set(bytes, from);
    const status = operation(to, roomPointer, from, bytes.length, ...settings);
    const result = status === 0 ? Buffer.from(heap().subarray(to, to + heap().readUInt32LE(roomPointer))) : status;
    lib.free(roomPointer);
    return result;
  }

  return {
    compress(bytes) {
      const stream = transfer(lib.BZ2_bzBuffToBuffCompress, bytes, Math.ceil(bytes.length * 1.01) + 600, 9, 0, 0);
      if (typeof stream === "number") throw new Error(`libbzip2 failed with code ${stream}.`);
      return stream;
    },
    decompress(stream) {
      const decode = (room: number) => transfer(lib.BZ2_bzBuffToBuffDecompress, stream, room, 0, 0);
      const usual = decode(2 << 20);
      const bytes = usual === OUTPUT_FULL ? decode(MAX_BLOCK_OUTPUT) : usual;
      if (typeof bytes === "number") throw new Error("a block is malformed, or has the wrong checksum");
      return bytes;
    },
  };
}

async function instantiate(): Promise<Exports> {
  const abort = () => {
    throw new Error("libbzip2 gave up");
  };
  const { instance } = await WebAssembly.instantiate(await readFile(builtFile("bzip2.wasm")), {
    wasi_snapshot_preview1: { fd_close: abort, fd_write: abort, fd_seek: abort },
    env: {
      exit: abort,
      emscripten_memcpy_big(to: number, from: number, length: number) {
        new Uint8Array(lib.memory.buffer).copyWithin(to, from, from + length);
      },
      emscripten_resize_heap(size: number) {
        lib.memory.grow(Math.ceil((size - lib.memory.buffer.byteLength) / PAGE_BYTES));
        return 1;
      },
    },
  });
  const lib: Exports = instance.exports;
  lib.emscripten_stack_init();
  lib.__wasm_call_ctors();
  return lib;
}
