// Hadoop Pipes' binary protocol. A message is its code and its fields: variable-length integers, and counted bytes.
import { ProgramError } from "../../errors.ts";
import { readVInt, vintLength, vintOf } from "../../hadoop/vints.ts";
import { ByteBuilder } from "../hadoop-classes/bytes.ts";

export const DOWN = {
  start: 0,
  jobConf: 1,
  inputTypes: 2,
  runMap: 3,
  mapItem: 4,
  runReduce: 5,
  reduceKey: 6,
  reduceValue: 7,
  close: 8,
  authenticate: 10,
} as const;

/** Gathers messages for the program. */
export class Downlink extends ByteBuilder {
  message(code: number, ...fields: (number | string | Buffer)[]): void {
    this.integer(code);
    for (const field of fields) {
      if (typeof field === "number") this.integer(field);
      else this.counted(typeof field === "string" ? Buffer.from(field) : field);
    }
  }

  integer(value: number): void {
    if (value >= 0 && value <= 127) this.appendByte(value);
    else this.append(vintOf(value));
  }

  counted(bytes: Buffer, start = 0, end = bytes.length): void {
    this.integer(end - start);
    this.append(bytes, start, end);
  }
}

/** What the program can say. */
export interface Listener {
  /** `partition` is given by a program that has a partitioner of its own. `bytes` is only lent. */
  output(partition: number | undefined, bytes: Buffer, key: Span, value: Span): void;
  registerCounter(id: number, group: string, name: string): void;
  incrementCounter(id: number, amount: number): void;
  authenticated(digest: string): void;
  done(): void;
}

type Span = [start: number, end: number];

const UP = {
  output: 50,
  partitionedOutput: 51,
  status: 52,
  progress: 53,
  done: 54,
  registerCounter: 55,
  incrementCounter: 56,
  authenticated: 57,
} as const;

const INCOMPLETE = Symbol("the rest of the message has yet to come");

/** Cuts what the program sends into messages, wherever its chunks happen to end. */
export class Uplink {
  readonly #waiting = new ByteBuilder();
  #at = 0;

  constructor(private readonly listener: Listener) {}

  write(chunk: Buffer): void {
    const waiting = this.#waiting;
    waiting.append(chunk);
    let whole = 0;
    try {
      for (this.#at = 0; whole < waiting.length; whole = this.#at) this.#message();
    } catch (thrown) {
      if (thrown !== INCOMPLETE) throw thrown;
    }
    if (whole > 0) waiting.length = waiting.bytes.copy(waiting.bytes, 0, whole, waiting.length);
  }

  #message(): void {
    const { listener } = this;
    const code = this.#integer();
    if (code === UP.output || code === UP.partitionedOutput) {
      const partition = code === UP.output ? undefined : this.#integer();
      listener.output(partition, this.#waiting.bytes, this.#counted(), this.#counted());
    } else if (code === UP.status) this.#counted();
    else if (code === UP.progress) this.#take(4);
    else if (code === UP.done) listener.done();
    else if (code === UP.registerCounter) listener.registerCounter(this.#integer(), this.#text(), this.#text());
    else if (code === UP.incrementCounter) listener.incrementCounter(this.#integer(), this.#integer());
    else if (code === UP.authenticated) listener.authenticated(this.#text());
    else throw new ProgramError(`The pipes program sent the code ${code}, which is not in the protocol.`);
  }

  /** Gives where the next `count` bytes start. */
  #take(count: number): number {
    if (count < 0) throw new ProgramError("The pipes program sent a negative length.");
    if (this.#at + count > this.#waiting.length) throw INCOMPLETE;
    this.#at += count;
    return this.#at - count;
  }

  #integer(): number {
    const { bytes } = this.#waiting;
    const start = this.#take(1);
    this.#take(vintLength(bytes[start]!) - 1);
    return readVInt(bytes, start);
  }

  #counted(): Span {
    return [this.#take(this.#integer()), this.#at];
  }

  #text(): string {
    return this.#waiting.bytes.toString("utf8", ...this.#counted());
  }
}
