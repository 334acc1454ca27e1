// isomorphic-git speaks only HTTP. This carries its requests to a git-upload-pack that is reached in any other way.
import type { Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import type { HttpClient } from "isomorphic-git";

export interface UploadPack {
  input: Writable;
  output: Readable;
  errors?: Readable;
}

/** What an HTTP server puts before the list of references. */
const SERVICE_LINE = Buffer.from("001e# service=git-upload-pack\n0000");
const FLUSH = "0000";

/** `open` starts a new git-upload-pack, for each request has one of its own. */
export function tunnel(open: () => Promise<UploadPack>): HttpClient {
  return {
    async request({ url, method, body = [] }) {
      const { input, output, errors } = await open();
      input.on("error", () => {}); // The output tells of it, by ending.
      const complaint = errors ? text(errors).catch(() => "") : "";
      const chunks = output[Symbol.asyncIterator]();
      const references = await readReferences(chunks);
      if (!references) throw new Error((await complaint).trim() || "the server closed the connection");

      const isListing = method === "GET";
      if (isListing) input.end(FLUSH);
      else for await (const chunk of body) input.write(chunk);
      const type = `application/x-git-upload-pack-${isListing ? "advertisement" : "result"}`;
      const answer = isListing ? inTurn([SERVICE_LINE, references]) : chunks;
      return { url, method, statusCode: 200, statusMessage: "OK", headers: { "content-type": type }, body: answer };
    },
  };
}

/** The packets up to the first flush, after which the server waits. Undefined if they stop short. */
async function readReferences(chunks: AsyncIterator<Buffer>): Promise<Buffer | undefined> {
  let received = Buffer.alloc(0);
  let offset = 0;
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    received = Buffer.concat([received, next.value]);
    while (offset + FLUSH.length <= received.length) {
      const length = received.toString("latin1", offset, offset + FLUSH.length);
      if (length === FLUSH) return received;
      if (!/^[\da-f]{4}$/.test(length)) throw new Error("the answer is not git's");
      if (received.toString("latin1", 4, 8) === "ERR ") throw new Error(received.toString("utf8", 8).trim());
      offset += Number.parseInt(length, 16);
    }
  }
  return undefined;
}

async function* inTurn(chunks: Uint8Array[]): AsyncGenerator<Uint8Array> {
  yield* chunks;
}
