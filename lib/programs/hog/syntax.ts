// The syntax tree. Every node's `at` is the offset in the source that an error about it points to.
import type { Type } from "./types.ts";

export interface Name {
  kind: "name";
  at: number;
  name: string;
}

export type Arithmetic = "+" | "-" | "*" | "/" | "%";
export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = Arithmetic | Comparison | "and" | "or";

export type Expression =
  | Name
  | { kind: "int"; at: number; value: bigint }
  | { kind: "real"; at: number; value: number }
  | { kind: "bool"; at: number; value: boolean }
  | { kind: "text"; at: number; value: string }
  | { kind: "unary"; at: number; operator: "-" | "not"; operand: Expression }
  | { kind: "binary"; at: number; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: "cast"; at: number; type: Type; operand: Expression }
  | { kind: "assign"; at: number; target: Name; value: Expression }
  | { kind: "step"; at: number; operator: "++" | "--"; target: Name }
  | { kind: "call"; at: number; name: string; args: Expression[] }
  | { kind: "method"; at: number; receiver: Expression; name: string; args: Expression[] };

export type Statement =
  | { kind: "block"; at: number; body: Statement[] }
  | { kind: "declare"; at: number; final: boolean; type: Type; name: Name; value?: Expression }
  | { kind: "evaluate"; at: number; expression: Expression }
  | { kind: "if"; at: number; test: Expression; body: Statement[]; otherwise: Statement[] }
  /** A `while` is a loop with no `start` and no `step`. */
  | { kind: "loop"; at: number; start?: Statement; test?: Expression; step?: Expression; body: Statement[] }
  | { kind: "foreach"; at: number; type?: Type; name: Name; items: Expression; body: Statement[] }
  | { kind: "break" | "continue"; at: number }
  | { kind: "return"; at: number; value?: Expression }
  | { kind: "try"; at: number; body: Statement[]; catches: Catch[]; cleanup?: Statement[] };

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export interface Catch {
  exception: Name;
  variable: Name;
  body: Statement[];
}

export interface Parameter {
  type: Type;
  name: Name;
}

/** A function, or a section with a body. A section's name begins with `@`. */
export interface Routine {
  at: number;
  name: string;
  parameters: Parameter[];
  returns: Type;
  body: Statement[];
}

/** `@Map` or `@Reduce`. */
export interface Stage extends Routine {
  parameters: [key: Parameter, value: Parameter];
  emits: [key: Type, value: Type];
}

export interface Program {
  functions: Routine[];
  map: Stage;
  reduce: Stage;
  main: Routine;
}

/** What the parser makes of any text. It is a whole Program unless an error was reported. */
export interface Draft extends Partial<Program> {
  functions: Routine[];
  /** The names in the text that was skipped after syntax errors. That text may have declared them. */
  skippedNames: ReadonlySet<string>;
}
