import { isBuiltinName } from "../builtins.ts";
import type { Source } from "../source.ts";
import type { Draft, Parameter, Routine, Stage } from "../syntax.ts";
import { fits, type Type, typeName } from "../types.ts";
import { Facts } from "./facts.ts";
import { declare, type Scope } from "./scope.ts";
import { checkStatements } from "./statement.ts";

/** Reports every error of names, types and flow. With `asJob`, the sections must agree whatever @Main does. */
export function check(source: Source, draft: Draft, asJob: boolean): Facts {
  const facts = new Facts();
  const { functions, map, reduce, main } = draft;
  // A statement that the parser skipped may have been the return.
  const isWhole = !source.hasProblems;

  for (const routine of functions) defineFunction(source, facts, routine);
  for (const routine of [...functions, map, reduce, main]) {
    if (!routine) continue;
    const scope: Scope = { source, draft, facts, routine, inLoop: false, variables: new Map() };
    for (const { name, type } of routine.parameters) declare(scope, name, type);
    if (checkStatements(scope, routine.body).ends && routine.returns !== "void" && isWhole) {
      const message = `${routine.name} can reach its end without returning ${typeName(routine.returns)}. Add a return.`;
      source.report(routine.at, "TypeMismatchError", message);
    }
  }
  if (map) checkMapInput(source, map);
  if (map && reduce && (asJob || facts.callsMapReduce)) checkReduceInput(source, map, reduce);
  return facts;
}

function defineFunction(source: Source, facts: Facts, routine: Routine): void {
  const { at, name } = routine;
  if (isBuiltinName(name)) source.report(at, "NameError", `"${name}" is built in. Choose another name.`);
  else if (facts.functions.has(name)) {
    source.report(at, "NameError", `"${name}" is already defined, and functions cannot be overloaded.`);
  } else facts.functions.set(name, routine);
}

function checkMapInput(source: Source, { parameters: [key, value] }: Stage): void {
  checkParameter(source, key, "int", "@Map is given each line's offset");
  checkParameter(source, value, "text", "@Map is given each line");
}

function checkReduceInput(source: Source, { emits }: Stage, { parameters: [key, value] }: Stage): void {
  checkParameter(source, key, emits[0], "@Reduce is given the keys of @Map");
  if (fits(value.type, emits[1])) return;
  checkParameter(source, value, { kind: "iter", of: emits[1] }, "@Reduce is given the values of @Map");
}

function checkParameter(source: Source, { name, type }: Parameter, wanted: Type, reason: string): void {
  if (fits(type, wanted)) return;
  const message = `${reason}, so "${name.name}" must be ${typeName(wanted)}, not ${typeName(type)}.`;
  source.report(name.at, "TypeMismatchError", message);
}
