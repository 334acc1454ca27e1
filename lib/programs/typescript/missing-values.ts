// `emit(word)` is right for a job that only sorts. In one that adds, it would put NaN in the output.
import { UserError } from "../../errors.ts";

const holdsNaN = (value: unknown): boolean =>
  typeof value === "object" && value !== null && !(value instanceof Uint8Array)
    ? Object.values(value).some(holdsNaN)
    : Number.isNaN(value);

/** For what was worked out from values of which one was missing. */
export function refuseNaN(result: unknown): void {
  if (!holdsNaN(result)) return;
  throw new UserError("The result is NaN, because map emitted a key with no value. Write emit(key, 1), for example.");
}

export const refusingNaN =
  (combine: (a: unknown, b: unknown) => unknown) =>
  (a: unknown, b: unknown): unknown => {
    const fold = combine(a, b);
    if (a === undefined || b === undefined) refuseNaN(fold);
    return fold;
  };
