import { Refusal } from "../../errors.ts";

export type ErrorName =
  | "SyntaxError"
  | "NameError"
  | "FunctionNotDefinedError"
  | "InvalidFunctionArgumentsError"
  | "TypeMismatchError"
  | "UnreachableCodeError";

export interface Problem {
  name: ErrorName;
  line: number;
  column: number;
  message: string;
}

const MAX_SHOWN = 100;
/** How much of a long line is shown on each side of the caret. */
const EXCERPT_REACH = 120;

/** A program's text, and the problems found in it so far. */
export class Source {
  readonly file: string;
  readonly text: string;
  readonly #lines: string[];
  readonly #lineStarts = [0];
  readonly #problems: Problem[] = [];

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
    this.#lines = this.text.split("\n");
    for (const { index } of this.text.matchAll(/\n/g)) this.#lineStarts.push(index + 1);
  }

  get hasProblems(): boolean {
    return this.#problems.length > 0;
  }

  /** The line and column of an offset, both from 1. */
  locate(at: number): { line: number; column: number } {
    let [low, high] = [0, this.#lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] ?? 0) <= at) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: at - (this.#lineStarts[low] ?? 0) + 1 };
  }

  report(at: number, name: ErrorName, message: string): void {
    this.#problems.push({ name, message, ...this.locate(at) });
  }

  /** Every problem, in the order of the text, each with its line and a caret. */
  toError(): CompileError {
    const problems = this.#problems.toSorted((a, b) => a.line - b.line || a.column - b.column);
    const shown = problems.slice(0, MAX_SHOWN).map((problem) => this.#render(problem));
    const count = problems.length === 1 ? "1 error" : `${problems.length} errors`;
    const cut = problems.length > MAX_SHOWN ? `, of which these are the first ${MAX_SHOWN}` : "";
    return new CompileError([`${this.file} has ${count}${cut}.`, ...shown].join("\n"), problems);
  }

  #render({ name, line, column, message }: Problem): string {
    const text = this.#lines[line - 1] ?? "";
    const start = Math.max(0, column - 1 - EXCERPT_REACH);
    const excerpt = text.slice(start, column + EXCERPT_REACH).replace(/[^\P{Cc}\t]/gu, " ");
    const indent = text.slice(start, column - 1).replace(/[^\t]/gu, " ");
    return `${this.file}:${line}:${column}: ${name}: ${message}\n    ${excerpt}\n    ${indent}^`;
  }
}

export class CompileError extends Refusal {
  readonly problems: Problem[];

  constructor(message: string, problems: Problem[]) {
    super(message);
    this.problems = problems;
  }
}
