// How data moves through a state: paths, templates and the size limit.
import type { Json, Path, Template } from "../../asl/asl.ts";

const MAX_PAYLOAD_BYTES = 256 * 1024;

/** A failure of a state, under the name that Retry and Catch match. */
export class StateError extends Error {
  constructor(
    override readonly name: string,
    cause: string,
  ) {
    super(cause);
  }
}

const isObject = (value: Json | undefined): value is Template =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** What `path` names in `input`, or with `$$` in `context`. */
export function select(path: string, input: Json, context: Json = {}): Json {
  const [origin, ...fields] = path.split(".");
  let value = origin === "$$" ? context : input;
  for (const field of fields) {
    const inner = isObject(value) ? value[field] : undefined;
    if (inner === undefined) throw new StateError("States.Runtime", `The path ${path} names nothing.`);
    value = inner;
  }
  return value;
}

export function selectNumber(path: Path, input: Json): number {
  const value = select(path, input);
  if (typeof value !== "number") throw new StateError("States.Runtime", `The path ${path} does not name a number.`);
  return value;
}

export function fill(template: Template, input: Json, context: Json = {}): Template {
  const fields = Object.entries(template).map(([name, value]) => {
    if (name.endsWith(".$")) return [name.slice(0, -2), select(String(value), input, context)];
    return [name, isObject(value) ? fill(value, input, context) : value];
  });
  return Object.fromEntries(fields);
}

/** `input` with `result` put where a ResultPath says. */
export function placeResult(path: Path | null, input: Json, result: Json): Json {
  const place = (parent: Json | undefined, [field, ...deeper]: string[]): Json => {
    if (field === undefined) return result;
    const fields = isObject(parent) ? parent : {};
    return { ...fields, [field]: place(fields[field], deeper) };
  };
  return path === null ? input : place(input, path.split(".").slice(1));
}

/** A copy of `value` as it would arrive over the wire. */
export function transmit(value: unknown): Json {
  const text = JSON.stringify(value ?? null);
  if (Buffer.byteLength(text) > MAX_PAYLOAD_BYTES) {
    throw new StateError("States.DataLimitExceeded", `A payload is larger than ${MAX_PAYLOAD_BYTES} bytes.`);
  }
  return JSON.parse(text);
}
