import { isBuiltinName } from "../builtins.ts";
import { EXCEPTIONS } from "../runtime/exceptions.ts";
import type { Source } from "../source.ts";
import type { Catch, Draft, Expression, Parameter, Routine, Stage, Statement, StatementOf } from "../syntax.ts";
import { fits, isCollection, isContainer, type Type, typeName } from "../types.ts";
import { checkAs, checkExpression } from "./expression.ts";
import { Facts } from "./facts.ts";
import { declare, inside, type Scope } from "./scope.ts";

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

/** Whether control can leave a statement by reaching its end, and by a `break`. */
interface Flow {
  ends: boolean;
  breaks: boolean;
}

const GOES_ON: Flow = { ends: true, breaks: false };
const STOPS: Flow = { ends: false, breaks: false };

const either = (a: Flow, b: Flow): Flow => ({ ends: a.ends || b.ends, breaks: a.breaks || b.breaks });

/** Checks statements that declare their variables in `scope` itself. */
function checkStatements(scope: Scope, statements: Statement[]): Flow {
  let flow = GOES_ON;
  let reported = false;
  for (const statement of statements) {
    if (!flow.ends && !reported) {
      scope.source.report(statement.at, "UnreachableCodeError", "this can never run. Delete it, or move it up.");
      reported = true;
    }
    const next = checkStatement(scope, statement);
    if (flow.ends) flow = { ends: next.ends, breaks: flow.breaks || next.breaks };
  }
  return flow;
}

const checkBlock = (scope: Scope, body: Statement[]): Flow => checkStatements(inside(scope), body);

function checkStatement(scope: Scope, statement: Statement): Flow {
  switch (statement.kind) {
    case "block":
      return checkBlock(scope, statement.body);
    case "declare":
      checkDeclaration(scope, statement);
      return GOES_ON;
    case "evaluate":
      checkEffect(scope, statement.expression);
      return GOES_ON;
    case "if":
      checkAs(scope, statement.test, "bool", "a condition");
      return either(checkBlock(scope, statement.body), checkBlock(scope, statement.otherwise));
    case "loop":
      return checkLoop({ ...inside(scope), inLoop: true }, statement);
    case "foreach":
      checkForeach({ ...inside(scope), inLoop: true }, statement);
      return GOES_ON;
    case "break":
    case "continue":
      if (scope.inLoop) return { ends: false, breaks: statement.kind === "break" };
      scope.source.report(statement.at, "SyntaxError", `${statement.kind} can be used only inside a loop.`);
      return GOES_ON;
    case "return":
      checkReturn(scope, statement);
      return STOPS;
    case "try":
      return checkTry(scope, statement);
  }
}

function checkDeclaration(scope: Scope, { name, type, final, value }: StatementOf<"declare">): void {
  if (value) checkAs(scope, value, type, `the value of "${name.name}"`);
  const startsUnset = !value && !isCollection(type);
  if (final && startsUnset) scope.source.report(name.at, "SyntaxError", `"${name.name}" is final: give it a value.`);
  declare(scope, name, type, { final, startsUnset });
}

function checkEffect(scope: Scope, expression: Expression): void {
  const type = checkExpression(scope, expression);
  if (type === "unknown" || ["assign", "step", "call", "method", "cast"].includes(expression.kind)) return;
  scope.source.report(expression.at, "SyntaxError", "this value is never used. Assign it to a variable, or delete it.");
}

function checkLoop(scope: Scope, { start, test, step, body }: StatementOf<"loop">): Flow {
  if (start) checkStatement(scope, start);
  if (test) checkAs(scope, test, "bool", "a condition");
  if (step) checkEffect(scope, step);
  if (test?.kind === "bool" && !test.value && body[0]) {
    scope.source.report(body[0].at, "UnreachableCodeError", "this can never run: the loop's condition is false.");
  }
  const { breaks } = checkBlock(scope, body);
  const endless = !test || (test.kind === "bool" && test.value);
  return endless && !breaks ? STOPS : GOES_ON;
}

function checkForeach(scope: Scope, { type, name, items, body }: StatementOf<"foreach">): void {
  const container = checkExpression(scope, items);
  const item = isContainer(container) ? container.of : "unknown";
  if (!isContainer(container) && container !== "unknown") {
    scope.source.report(items.at, "TypeMismatchError", `foreach needs a list, a set or an iter, not ${container}.`);
  }
  if (type && !fits(item, type)) {
    const message = `"${name.name}" is ${typeName(type)}, but the items are ${typeName(item)}.`;
    scope.source.report(name.at, "TypeMismatchError", message);
  }
  declare(scope, name, type ?? item);
  checkBlock(scope, body);
}

function checkReturn(scope: Scope, { at, value }: StatementOf<"return">): void {
  const { name, returns } = scope.routine;
  if (value) checkAs(scope, value, returns, `what ${name} returns`);
  else if (returns !== "void") {
    scope.source.report(at, "TypeMismatchError", `${name} must return ${typeName(returns)}. Put it on this line.`);
  }
}

function checkTry(scope: Scope, statement: StatementOf<"try">): Flow {
  let flow = checkBlock(scope, statement.body);
  for (const [index, handler] of statement.catches.entries()) {
    flow = either(flow, checkCatch(inside(scope), handler, statement.catches.slice(0, index)));
  }
  const cleanup = checkBlock(scope, statement.cleanup ?? []);
  return cleanup.ends ? { ends: flow.ends, breaks: flow.breaks || cleanup.breaks } : cleanup;
}

function checkCatch(scope: Scope, { exception, variable, body }: Catch, earlier: Catch[]): Flow {
  if (!EXCEPTIONS.some((name) => name === exception.name)) {
    const message = `there is no exception "${exception.name}". There are ${EXCEPTIONS.join(", ")}.`;
    scope.source.report(exception.at, "NameError", message);
  } else if (earlier.some((other) => other.exception.name === exception.name)) {
    scope.source.report(exception.at, "UnreachableCodeError", `an earlier catch already takes ${exception.name}.`);
  }
  declare(scope, variable, "text");
  return checkStatements(scope, body);
}
