/** The exceptions that a program may catch. */
export const EXCEPTIONS = [
  "ArithmeticException",
  "ArrayOutOfBoundsException",
  "FileLoadException",
  "FileNotFoundException",
  "IncorrectArgumentException",
  "NullReferenceException",
  "TypeMismatchException",
] as const;

export type ExceptionName = (typeof EXCEPTIONS)[number] | "LimitError";

/** A file and line of the Hog program, as `Sort.hog:12`. */
export type SourcePlace = string;

export class HogException extends Error {
  override name = "HogException";
  readonly kind: ExceptionName;

  constructor(kind: ExceptionName, site: SourcePlace, detail: string) {
    super(`${site}: ${kind}: ${detail}`);
    this.kind = kind;
  }
}

/** Which of the `caught` names handles the error. Throws it again if none does. */
export function handlerFor(error: unknown, caught: ExceptionName[]): ExceptionName {
  if (!(error instanceof HogException)) throw error;
  if (caught.includes(error.kind)) return error.kind;
  // A text that is no number is also an incorrect argument of its conversion.
  if (error.kind === "TypeMismatchException") {
    if (caught.includes("IncorrectArgumentException")) return "IncorrectArgumentException";
  }
  throw error;
}

/** JavaScript's own limits, on recursion and on the size of texts and lists, are blamed on the routine at `site`. */
export function located(error: unknown, site: SourcePlace): unknown {
  if (!(error instanceof RangeError)) return error;
  const detail = error.message.includes("call stack") ? "the recursion is too deep." : `${error.message}.`;
  return new HogException("LimitError", site, detail);
}

export function unset(variable: string, site: SourcePlace): never {
  throw new HogException("NullReferenceException", site, `"${variable}" has no value yet.`);
}
