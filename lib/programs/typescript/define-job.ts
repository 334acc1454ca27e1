// What users write a job with.
import type { Input, Output, RecordOf } from "./define-formats.ts";

/** Sorts by its type: text and bytes by their bytes, numbers by their value, tuples item by item. */
export type Key = string | number | bigint | Uint8Array | readonly Key[];

/** A key, or plain JSON data. */
export type Value = Key | boolean | null | readonly Value[] | { readonly [field: string]: Value | undefined };

/** With no value, the key is written alone. */
export type Emit<K, V> = (key: K, value?: V) => void;

export interface Context<Outputs extends string = never> {
  /** The job's properties: those given with `-D`, or in the workflow's configuration. */
  readonly properties: Readonly<Record<string, string>>;
  /** Adds `amount` (by default 1) to a counter. */
  count(group: string, name: string, amount?: number): void;
  /** The local path of a `<file>` or `<archive>` of the workflow's action. */
  sideFile(name: string): string;
  /** Writes a record straight to one of the job's `outputs`. With no value, the key is written alone. */
  emitTo(output: Outputs, key: Value, value?: Value): void;
}

export interface MapContext<Outputs extends string = never> extends Context<Outputs> {
  /** The file that the current record comes from. */
  readonly file: string;
  /** Where in that file the record begins, in bytes; in a binary format, its block. */
  readonly offset: number;
}

/** Declared as a method, so that `map(visit: Visit, emit)` may say what a record of no known type is. */
type Mapper<Item, K, V, Outputs extends string> = {
  map(record: Item, emit: Emit<K, V>, context: MapContext<Outputs>): void | Promise<void>;
}["map"];

export interface Job<K extends Key = Key, V = Value, I extends Input = "text", Outputs extends string = never>
  extends JobSteps<K, V, Outputs> {
  /** By default, lines of text. */
  input?: I;
  /** Called for each record. Left out, a line is the key and has no value, and any other record is kept as it is. */
  map?: Mapper<RecordOf<I>, K, V, Outputs>;
}

/** A job that reads several inputs, each given as `NAME=PATH` when it is run. */
export interface JobWithInputs<K extends Key, V, Inputs extends Record<string, Input>, Outputs extends string = never>
  extends JobSteps<K, V, Outputs> {
  inputs: Inputs;
  map: { [Name in keyof NoInfer<Inputs>]: Mapper<RecordOf<NoInfer<Inputs>[Name]>, K, V, Outputs> };
}

interface JobSteps<K extends Key, V, Outputs extends string> {
  /** Folds two values of a key into one. It may run any number of times, so it must be associative. */
  combine?(a: V, b: V): V;
  /** Called for each key, in order. `values` can be read once. Left out, every record (or the fold) is written. */
  reduce?(key: K, values: Iterable<V>, emit: Emit<Value, Value>, context: Context<Outputs>): void | Promise<void>;
  /** By default, lines of key, tab and value. */
  output?: Output;
  /** More outputs, for `context.emitTo`. Their files lie beside the parts, as `NAME-r-00000`. */
  outputs?: Record<Outputs, Output>;
  /** "total" samples the input, so that the parts in name order are sorted as a whole. */
  order?: "total";
  /** 0 makes the job map-only. Left out, it is chosen from the size of the input. */
  reducers?: number;
  /** Hadoop properties, such as the output's separator. Those given when the job is run win. */
  properties?: Record<string, string>;
}

/** Declares a job. Make it the default export of its file. */
export function defineJob<
  K extends Key = string,
  V = number,
  const I extends Input = "text",
  Outputs extends string = never,
>(job: Job<K, V, I, Outputs>): Job<K, V, I, Outputs>;
export function defineJob<
  K extends Key = string,
  V = number,
  const Inputs extends Record<string, Input> = Record<string, Input>,
  Outputs extends string = never,
>(job: JobWithInputs<K, V, Inputs, Outputs>): JobWithInputs<K, V, Inputs, Outputs>;
export function defineJob(job: unknown): unknown {
  return job;
}
