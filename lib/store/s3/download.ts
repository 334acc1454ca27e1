// One block of a read.
import type { Readable } from "node:stream";
import { changed, gone, tooShort } from "../store.ts";
import type { Attempt, Connection } from "./connection.ts";
import { S3Refusal } from "./errors.ts";

/** The object that a read is of. If the caller gave no version, the first answer supplies it. */
export interface Pin {
  path: string;
  version: string | undefined;
}

/** Fills one buffer. Every request starts where the buffer's bytes end, be it a retry or a hedge beside another. */
export class Download {
  readonly #connection: Connection;
  readonly #pin: Pin;
  readonly #start: number;
  readonly #end: number;
  readonly #buffer: Buffer;
  #filled = 0;

  constructor(connection: Connection, pin: Pin, start: number, end: number) {
    this.#connection = connection;
    this.#pin = pin;
    this.#start = start;
    this.#end = end;
    this.#buffer = Buffer.allocUnsafeSlow(end - start);
  }

  async fetch(signal: AbortSignal): Promise<Buffer> {
    const { path } = this.#pin;
    try {
      while (this.#filled < this.#buffer.length) {
        await this.#connection.send({ path, price: "reads", signal }, (attempt) => this.#request(attempt));
      }
      return this.#buffer;
    } catch (error) {
      if (!(error instanceof S3Refusal)) throw error;
      if (error.code === "NoSuchKey") throw gone(path);
      if (error.status === 412) throw changed(path);
      throw error.status === 416 ? tooShort(path, this.#end) : error;
    }
  }

  async #request({ s3, object, options, progress }: Attempt): Promise<void> {
    const from = this.#filled;
    if (from === this.#buffer.length) return;
    const range = `${this.#start + from}-${this.#end - 1}`;
    const reply = await s3.getObject({ ...object, Range: `bytes=${range}`, IfMatch: this.#pin.version }, options);
    const body = reply.Body as Readable;
    try {
      this.#check(reply.ETag, reply.ContentRange ?? `bytes 0-${(reply.ContentLength ?? 0) - 1}/`, range);
      let position = from;
      // A body that breaks off after some bytes has still made headway, and does not use up an attempt.
      await drain(body, options.abortSignal, (chunk) => {
        position += chunk.copy(this.#buffer, position);
        this.#filled = Math.max(this.#filled, position);
        progress();
      }).catch((error) => {
        if (position === from) throw error;
      });
      if (position === from) throw new Error("the answer was empty");
    } finally {
      body.destroy();
    }
  }

  #check(version: string | undefined, contentRange: string, range: string): void {
    const { path } = this.#pin;
    this.#pin.version ??= version;
    if (version !== this.#pin.version) throw changed(path);
    if (Number(/\/(\d+)$/.exec(contentRange)?.[1]) < this.#end) throw tooShort(path, this.#end);
    if (!contentRange.startsWith(`bytes ${range}/`)) throw new Error(`asked for bytes ${range}, got ${contentRange}`);
  }
}

/** Passes on no chunk after `signal` aborts. */
export async function drain(body: Readable, signal: AbortSignal, take: (chunk: Buffer) => void): Promise<void> {
  for await (const chunk of body) {
    signal.throwIfAborted();
    take(chunk);
  }
}
