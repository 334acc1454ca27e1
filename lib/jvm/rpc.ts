// The calls that a JVM makes to windrow, each on a connection of its own. The other side is java/src/windrow/Call.java.
import type { Socket } from "node:net";
import * as v from "valibot";
import { messageOf } from "../errors.ts";

const JSON_FRAME = 0;
const DATA_FRAME = 1;
const ERROR_FRAME = 2;
const HEADER_BYTES = 5;

/** The bytes that go with a call, before its reply. */
export interface Body {
  send(chunk: Uint8Array): Promise<void>;
  /** What the JVM sends. Throws if the JVM goes away before it has sent all. */
  receive(): AsyncIterable<Buffer>;
}

/** What it returns is the reply, and what it throws is an IOException. */
type Handler = (input: unknown, body: Body) => unknown;
export type Calls = Record<string, Handler>;

export const call =
  <Entries extends v.ObjectEntries>(
    parameters: Entries,
    handle: (input: v.InferOutput<v.ObjectSchema<Entries, undefined>>, body: Body) => unknown,
  ): Handler =>
  (input, body) =>
    handle(v.parse(v.object(parameters), input), body);

const Request = v.object({ name: v.string(), arguments: v.unknown() });

/** Answers the call on `socket`. Never throws. */
export async function answer(socket: Socket, handlerOf: (name: string) => Handler | undefined): Promise<void> {
  // A JVM hangs up whenever it has read enough.
  socket.on("error", () => {});
  const frames = framesOf(socket);
  const body: Body = { send: (chunk) => sendFrame(socket, DATA_FRAME, chunk), receive: () => dataOf(frames) };
  try {
    const request = v.parse(Request, JSON.parse(String((await nextOf(frames)).bytes)));
    const handle = handlerOf(request.name);
    if (!handle) throw new Error(`windrow takes no "${request.name}" call from this JVM.`);
    const reply = await handle(request.arguments, body);
    await sendFrame(socket, JSON_FRAME, Buffer.from(JSON.stringify(reply ?? null)));
  } catch (error) {
    await sendFrame(socket, ERROR_FRAME, Buffer.from(messageOf(error))).catch(() => {});
  }
  socket.end();
  // A JVM that is still sending looks for the reply only when it is done.
  try {
    for await (const _ of frames);
  } catch {
    socket.destroy();
  }
}

interface Frame {
  kind: number;
  bytes: Buffer;
}

function sendFrame(socket: Socket, kind: number, bytes: Uint8Array): Promise<void> {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt8(kind);
  header.writeUInt32BE(bytes.length, 1);
  return new Promise((resolve, reject) => {
    socket.cork();
    socket.write(header);
    socket.write(bytes, (error) => (error ? reject(error) : resolve()));
    socket.uncork();
  });
}

async function* framesOf(socket: Socket): AsyncGenerator<Frame> {
  let chunks: Buffer[] = [];
  let size = 0;
  let needed = HEADER_BYTES;
  for await (const chunk of socket) {
    chunks.push(chunk);
    size += chunk.length;
    if (size < needed) continue;
    let rest = Buffer.concat(chunks);
    for (needed = frameSize(rest); rest.length >= needed; needed = frameSize(rest)) {
      yield { kind: rest.readUInt8(), bytes: rest.subarray(HEADER_BYTES, needed) };
      rest = rest.subarray(needed);
    }
    chunks = [rest];
    size = rest.length;
  }
}

const frameSize = (bytes: Buffer) => HEADER_BYTES + (bytes.length < HEADER_BYTES ? 0 : bytes.readUInt32BE(1));

async function nextOf(frames: AsyncIterator<Frame>): Promise<Frame> {
  const { done, value } = await frames.next();
  if (done) throw new Error("The JVM hung up.");
  return value;
}

/** Data frames, up to the JSON frame that ends them. */
async function* dataOf(frames: AsyncIterator<Frame>): AsyncGenerator<Buffer> {
  for (let frame = await nextOf(frames); frame.kind === DATA_FRAME; frame = await nextOf(frames)) yield frame.bytes;
}
