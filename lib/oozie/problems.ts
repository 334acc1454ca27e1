// What is wrong with a definition, and where. Checks collect problems, so that all are reported at once.
import { Refusal } from "../errors.ts";

/** Lines and columns count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

/** Where `text` ends, if it begins at `start`. */
export function advance(start: Position, text: string): Position {
  const lines = text.split("\n");
  const column = (lines.length === 1 ? start.column : 1) + (lines.at(-1)?.length ?? 0);
  return { file: start.file, line: start.line + lines.length - 1, column };
}

export interface Problem extends Position {
  /** Oozie would refuse what is "invalid". It would run what is "unsupported", and windrow cannot. */
  kind: "invalid" | "unsupported" | "warning";
  /** Oozie's error code, where it has one. */
  code: string;
  message: string;
  /** A word or two for what is unsupported, such as "spark", for the migration report. */
  feature?: string;
}

export const invalid = (at: Position, code: string, message: string): Problem => problem("invalid", at, code, message);
export const warning = (at: Position, code: string, message: string): Problem => problem("warning", at, code, message);
export const unsupported = (at: Position, message: string, code = "UNSUPPORTED"): Problem =>
  problem("unsupported", at, code, message);

function problem(kind: Problem["kind"], { file, line, column }: Position, code: string, message: string): Problem {
  return { file, line, column, kind, code, message };
}

export const formatPosition = ({ file, line, column }: Position): string => `${file}:${line}:${column}`;

export function formatProblem(problem: Problem): string {
  const label = problem.kind === "warning" ? "warning: " : "";
  return `${formatPosition(problem)}: ${label}${problem.message} (${problem.code})`;
}

export function inFileOrder(problems: Problem[]): Problem[] {
  return problems.toSorted((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
}

export const isOozieCode = (code = ""): boolean => /^E\d{4}$/.test(code);

/** Refuses a definition, with one line for each problem. */
export class DefinitionError extends Refusal {
  constructor(readonly problems: Problem[]) {
    super(inFileOrder(problems).map(formatProblem).join("\n"));
    this.code = inFileOrder(problems).find(({ code }) => isOozieCode(code))?.code;
  }
}

/** Throws a DefinitionError unless every problem is a warning. */
export function refuseIfAny(problems: Problem[]): void {
  const errors = problems.filter(({ kind }) => kind !== "warning");
  if (errors.length > 0) throw new DefinitionError(errors);
}

export const asWarning = (found: Problem): Problem => ({ ...found, kind: "warning" });
