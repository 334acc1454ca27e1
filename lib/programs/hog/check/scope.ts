import type { Source } from "../source.ts";
import type { Draft, Name, Routine, Stage } from "../syntax.ts";
import type { Type } from "../types.ts";
import type { Facts, Variable } from "./facts.ts";

/** A place in the program, as the checker walks it. */
export interface Scope {
  source: Source;
  draft: Draft;
  facts: Facts;
  routine: Routine | Stage;
  inLoop: boolean;
  variables: Map<string, Variable>;
  outer?: Scope;
}

export const inside = (outer: Scope): Scope => ({ ...outer, variables: new Map(), outer });

export function declare(scope: Scope, name: Name, type: Type, { final = false, startsUnset = false } = {}): void {
  const earlier = scope.variables.get(name.name);
  if (earlier) {
    const { line } = scope.source.locate(earlier.at);
    scope.source.report(name.at, "NameError", `"${name.name}" is already declared, on line ${line}.`);
  }
  const variable = { name: name.name, at: name.at, type, final, startsUnset, mentions: 0 };
  scope.variables.set(name.name, variable);
  scope.facts.variables.set(name, variable);
}

/** The variable that `name` means here. Reports it if there is none. */
export function resolve(scope: Scope, name: Name): Variable | undefined {
  for (let each: Scope | undefined = scope; each; each = each.outer) {
    const variable = each.variables.get(name.name);
    if (!variable) continue;
    variable.mentions++;
    scope.facts.variables.set(name, variable);
    return variable;
  }
  if (!scope.draft.skippedNames.has(name.name)) {
    scope.source.report(name.at, "NameError", `"${name.name}" is not declared. Declare it with its type first.`);
  }
  return undefined;
}
