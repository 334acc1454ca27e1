// Types do not reach run time, and job.js has none. So a job is checked when it is loaded.
import * as v from "valibot";
import { Refusal } from "../../errors.ts";
import type { Input } from "./define-formats.ts";
import type { Context, Job, Key, MapContext } from "./define-job.ts";
import { isParam, type Param, type ParamType } from "./params.ts";

export type Emit = (key: unknown, value?: unknown) => void;
export type MapFunction = (record: never, emit: Emit, context: MapContext<string>) => unknown;

/** Either kind of job, with its types forgotten. */
export interface AnyJob
  extends Pick<Job<Key, unknown, Input, string>, "input" | "output" | "outputs" | "order" | "reducers" | "properties"> {
  inputs?: Record<string, Input>;
  params?: Record<string, Param | ParamType>;
  files?: Record<string, string>;
  groupBy?: number;
  setup?(context: Context<string>): unknown;
  map?: MapFunction | Record<string, MapFunction>;
  combine?(a: unknown, b: unknown): unknown;
  reduce?(key: Key, values: Iterable<unknown>, emit: Emit, context: Context<string>): unknown;
  cleanup?(emit: Emit, context: Context<string>): unknown;
}

const isOfKind = (kind: RegExp) => (value: unknown) => kind.test(Object.prototype.toString.call(value));
const isGenerator = isOfKind(/Generator/);
const isAsync = isOfKind(/Async/);

const step = v.pipe(
  v.function("must be a function"),
  v.check((given) => !isGenerator(given), "cannot be a generator: call emit(key, value) instead of yielding"),
);

/** The formats themselves are checked as they become properties. */
const named = v.record(
  v.pipe(v.string(), v.regex(/^(?!part$)[A-Za-z]\w*$/, 'must be named with letters and digits, and not "part"')),
  v.nonNullish(v.unknown(), "needs a format"),
  "must be an object",
);

const whole = v.pipe(v.number("must be a number"), v.integer("must be whole"));

const FIELDS = {
  input: v.optional(v.unknown()),
  inputs: v.optional(named),
  output: v.optional(v.unknown()),
  outputs: v.optional(named),
  params: v.optional(
    v.record(
      v.string(),
      v.custom(
        isParam,
        "must be a default (a string, number, boolean or bigint), or String, Number, Boolean or BigInt",
      ),
      "must be an object",
    ),
  ),
  files: v.optional(
    v.record(
      v.pipe(v.string(), v.regex(/^\w[\w.-]*$/, "must be named with letters, digits, dots and dashes")),
      v.pipe(v.string("must be a path or an s3:// URL, as a string"), v.nonEmpty("cannot be empty")),
      "must be an object",
    ),
  ),
  setup: v.optional(step),
  map: v.optional(step),
  combine: v.optional(
    v.pipe(
      step,
      v.check((given) => !isAsync(given), "cannot be async"),
    ),
  ),
  reduce: v.optional(step),
  cleanup: v.optional(step),
  groupBy: v.optional(v.pipe(whole, v.minValue(1, "must be at least 1"))),
  order: v.optional(v.literal("total", 'can only be "total"')),
  reducers: v.optional(v.pipe(whole, v.minValue(0, "cannot be negative"))),
  properties: v.optional(v.record(v.string(), v.string("must be a string"), "must be an object")),
};

/** A job with `inputs` has a `map` for each, and no `input`. */
function schemaOf({ inputs }: AnyJob) {
  const names = Object.keys(inputs ?? {});
  const maps = v.strictObject(
    Object.fromEntries(names.map((name) => [name, step])),
    `does not fit: "map" must hold a function for each of the inputs, ${names.join(", ")}`,
  );
  const fields = inputs ? { ...FIELDS, map: maps, input: v.optional(v.never('cannot stand beside "inputs"')) } : FIELDS;
  return v.strictObject(fields, `is not part of a job, which has ${Object.keys(FIELDS).join(", ")}`);
}

export function checkJob(exported: unknown): AnyJob {
  if (typeof exported !== "object" || exported === null) {
    throw new Refusal("The job's file has no job as its default export. Write: export default defineJob({ … })");
  }
  const { issues } = v.safeParse(schemaOf(exported), { map: undefined, ...exported });
  if (issues)
    throw new Refusal(issues.map((issue) => `The job's "${v.getDotPath(issue)}" ${issue.message}.`).join("\n"));
  const { map, reduce, groupBy, setup, cleanup }: AnyJob = exported;
  if (groupBy && !map) throw new Refusal('The job\'s "groupBy" needs a map that emits arrays as keys.');
  if ((setup || cleanup) && !map && !reduce) {
    throw new Refusal("The job's setup and cleanup run before and after its map or its reduce, and it has neither.");
  }
  return exported;
}
