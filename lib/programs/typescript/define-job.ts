// What users write a job with.

/** Sorts by its type: text and bytes by their bytes, numbers by their value, tuples item by item. */
export type Key = string | number | bigint | Uint8Array | readonly Key[];

/** A key, or plain JSON data. */
export type Value = Key | boolean | null | readonly Value[] | { readonly [field: string]: Value | undefined };

/** With no value, the key is written alone. */
export type Emit<K, V> = (key: K, value?: V) => void;

export interface Context {
  /** The job's properties: those given with `-D`, or in the workflow's configuration. */
  readonly properties: Readonly<Record<string, string>>;
  /** Adds `amount` (by default 1) to a counter. */
  count(group: string, name: string, amount?: number): void;
}

export interface MapContext extends Context {
  /** The file that the current line comes from. */
  readonly file: string;
  /** Where in that file the line begins, in bytes. */
  readonly offset: number;
}

export interface Job<K extends Key = Key, V = Value> {
  /** Called for each line. Left out, the line is the key and has no value. */
  map?(line: string, emit: Emit<K, V>, context: MapContext): void | Promise<void>;
  /** Folds two values of a key into one. It may run any number of times, so it must be associative. */
  combine?(a: V, b: V): V;
  /** Called for each key, in order. `values` can be read once. Left out, every record (or the fold) is written. */
  reduce?(key: K, values: Iterable<V>, emit: Emit<Value, Value>, context: Context): void | Promise<void>;
  /** "total" samples the input, so that the parts in name order are sorted as a whole. */
  order?: "total";
  /** 0 makes the job map-only. Left out, it is chosen from the size of the input. */
  reducers?: number;
  /** Hadoop properties, such as the output's separator. Those given when the job is run win. */
  properties?: Record<string, string>;
}

/** Declares a job. Make it the default export of its file. */
export function defineJob<K extends Key = string, V = number>(job: Job<K, V>): Job<K, V> {
  return job;
}
