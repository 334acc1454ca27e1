import type { Builtin } from "../builtins.ts";
import type { Expression, Name, Routine } from "../syntax.ts";
import type { Type } from "../types.ts";

export interface Variable {
  name: string;
  /** The offset of its declaration, which tells it from others of the same name. */
  at: number;
  type: Type;
  final: boolean;
  /** Whether it was declared with no value, so that every read must look for one. */
  startsUnset: boolean;
  /** How often the program names it, besides declaring it. */
  mentions: number;
}

/** What the checker learns about a tree. In a program with no errors, no look-up fails. */
export class Facts {
  readonly types = new Map<Expression, Type>();
  readonly variables = new Map<Name, Variable>();
  /** For the calls, methods and casts that run one. */
  readonly builtins = new Map<Expression, Builtin>();
  readonly functions = new Map<string, Routine>();
  callsMapReduce = false;

  typeOf(expression: Expression): Type {
    return this.types.get(expression) ?? "unknown";
  }

  variableOf(name: Name): Variable {
    const variable = this.variables.get(name);
    if (!variable) throw new Error(`The checker did not resolve "${name.name}".`);
    return variable;
  }
}
