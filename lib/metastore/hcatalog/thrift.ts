// Calls in Thrift's binary protocol, unframed. A struct is known by the numbers of its fields, so no stubs are needed.
import type { Socket } from "node:net";

export type Struct = { [field: number]: Value | undefined };
/** A number is written as a 32-bit one. Those that are read are skipped, and come as 0. */
export type Value = boolean | number | string | Value[] | Struct;

const [STOP, BOOL, I32, STRING, STRUCT, MAP, SET, LIST] = [0, 2, 8, 11, 12, 13, 14, 15];
/** The bytes of a byte, a double, and integers of 16, 32 and 64 bits, by their types. */
const WIDTHS: Record<number, number> = { 3: 1, 4: 8, 6: 2, 8: 4, 10: 8 };
const VERSION = 0x8001;
const [CALL, EXCEPTION] = [1, 3];

/** The server could not take the call at all, as when it has no such method. */
export class CallRefused extends Error {}

export class ThriftConnection {
  readonly #chunks: AsyncIterator<Buffer>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(private readonly socket: Socket) {
    this.#chunks = socket[Symbol.asyncIterator]();
  }

  /** One at a time. Field 0 of the reply is the result, and any other is an exception that the method declares. */
  async call(method: string, ...args: Value[]): Promise<Struct> {
    const fields = Object.fromEntries(args.map((value, index) => [index + 1, value]));
    this.socket.write(Buffer.concat([uint(VERSION, 2), uint(CALL, 2), encode(method), uint(0, 4), encode(fields)]));
    const header = await this.#take(4);
    if (header.readUInt16BE() !== VERSION) throw new Error("it does not speak Thrift's binary protocol");
    await this.#read(STRING);
    await this.#take(4);
    const reply = await this.#struct();
    if (header[3] === EXCEPTION) throw new CallRefused(String(reply[1]));
    return reply;
  }

  async #read(type: number): Promise<Value> {
    if (type === BOOL) return (await this.#uint(1)) !== 0;
    if (type === STRING) return String(await this.#take(await this.#uint(4)));
    if (type === STRUCT) return this.#struct();
    if (type === LIST || type === SET) return this.#items([await this.#uint(1)]);
    if (type === MAP) return this.#items([await this.#uint(1), await this.#uint(1)]);
    const width = WIDTHS[type];
    if (!width) throw new Error(`it sent a value of the unknown type ${type}`);
    await this.#take(width);
    return 0;
  }

  async #struct(): Promise<Struct> {
    const struct: Struct = {};
    for (let type = await this.#uint(1); type !== STOP; type = await this.#uint(1)) {
      struct[await this.#uint(2)] = await this.#read(type);
    }
    return struct;
  }

  async #items(types: number[]): Promise<Value[]> {
    const items: Value[] = [];
    for (let left = await this.#uint(4); left > 0; left--) for (const type of types) items.push(await this.#read(type));
    return items;
  }

  async #uint(width: number): Promise<number> {
    return (await this.#take(width)).readUIntBE(0, width);
  }

  async #take(count: number): Promise<Buffer> {
    while (this.#unread.length < count) {
      const { done, value } = await this.#chunks.next();
      if (done) throw new Error("it hung up, as one does that wants Kerberos, TLS or frames");
      this.#unread = Buffer.concat([this.#unread, value]);
    }
    const taken = this.#unread.subarray(0, count);
    this.#unread = this.#unread.subarray(count);
    return taken;
  }
}

function typeOf(value: Value): number {
  if (typeof value === "object") return Array.isArray(value) ? LIST : STRUCT;
  return typeof value === "string" ? STRING : typeof value === "number" ? I32 : BOOL;
}

function encode(value: Value): Buffer {
  if (typeof value === "boolean") return uint(Number(value), 1);
  if (typeof value === "number") return uint(value >>> 0, 4);
  if (typeof value === "string") return Buffer.concat([uint(Buffer.byteLength(value), 4), Buffer.from(value)]);
  if (Array.isArray(value)) {
    return Buffer.concat([uint(typeOf(value[0] ?? ""), 1), uint(value.length, 4), ...value.map(encode)]);
  }
  const fields = Object.entries(value).flatMap(([number, field]) =>
    field === undefined ? [] : [uint(typeOf(field), 1), uint(Number(number), 2), encode(field)],
  );
  return Buffer.concat([...fields, uint(STOP, 1)]);
}

function uint(value: number, width: number): Buffer {
  const bytes = Buffer.alloc(width);
  bytes.writeUIntBE(value, 0, width);
  return bytes;
}
