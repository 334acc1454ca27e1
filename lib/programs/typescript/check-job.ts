// Types do not reach run time, and job.js has none. So a job is checked when it is loaded.
import * as v from "valibot";
import { Refusal } from "../../errors.ts";
import type { Job, Key } from "./define-job.ts";

const isOfKind = (kind: RegExp) => (value: unknown) => kind.test(Object.prototype.toString.call(value));
const isGenerator = isOfKind(/Generator/);
const isAsync = isOfKind(/Async/);

const step = v.pipe(
  v.function("must be a function"),
  v.check((given) => !isGenerator(given), "cannot be a generator: call emit(key, value) instead of yielding"),
);

const FIELDS = {
  map: v.optional(step),
  combine: v.optional(
    v.pipe(
      step,
      v.check((given) => !isAsync(given), "cannot be async"),
    ),
  ),
  reduce: v.optional(step),
  order: v.optional(v.literal("total", 'can only be "total"')),
  reducers: v.optional(
    v.pipe(v.number("must be a number"), v.integer("must be whole"), v.minValue(0, "cannot be negative")),
  ),
  properties: v.optional(v.record(v.string(), v.string("must be a string"), "must be an object")),
};

const Declared = v.strictObject(FIELDS, `is not part of a job, which has ${Object.keys(FIELDS).join(", ")}`);

export function checkJob(exported: unknown): Job<Key, unknown> {
  if (typeof exported !== "object" || exported === null) {
    throw new Refusal("The job's file has no job as its default export. Write: export default defineJob({ … })");
  }
  const { issues } = v.safeParse(Declared, exported);
  if (issues)
    throw new Refusal(issues.map((issue) => `The job's "${v.getDotPath(issue)}" ${issue.message}.`).join("\n"));
  return exported;
}
