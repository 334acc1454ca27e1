import { constants, open } from "node:fs/promises";
import { type ByteRange, changed, gone, tooShort } from "../store.ts";
import { explaining, unlessMissing } from "./errors.ts";
import { versionOf } from "./listing.ts";

const CHUNK_BYTES = 1 << 20;
/** Otherwise opening a named pipe waits for a writer. */
const WITHOUT_WAITING = constants.O_RDONLY | constants.O_NONBLOCK;

export async function* read(path: string, { start, end, version }: ByteRange): AsyncGenerator<Buffer> {
  const file = await explaining("read", path, unlessMissing(open(path, WITHOUT_WAITING)));
  if (!file) throw gone(path);
  const readChunk = async (position: number) => {
    const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - position));
    const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
    // Checked after every read, since a file can be rewritten in place while it is open.
    if (version !== undefined && versionOf(await file.stat()) !== version) throw changed(path);
    if (bytesRead === 0 && chunk.length > 0) throw tooShort(path, end);
    return chunk.subarray(0, bytesRead);
  };
  try {
    // The next chunk is read while the caller works on this one.
    for (let position = start, next = readChunk(position); ; ) {
      const chunk = await next;
      position += chunk.length;
      if (position < end) {
        next = readChunk(position);
        next.catch(() => {});
      }
      if (chunk.length > 0) yield chunk;
      if (position >= end) return;
    }
  } finally {
    await file.close();
  }
}
