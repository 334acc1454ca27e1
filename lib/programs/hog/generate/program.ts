import * as runtime from "../runtime/index.ts";
import type { Catch, Expression, Program, Routine, Stage, Statement, StatementOf } from "../syntax.ts";
import { kindOf } from "../types.ts";
import {
  callRuntime,
  effectCode,
  expressionCode,
  functionName,
  literal,
  site,
  type Unit,
  variableName,
} from "./expression.ts";
import { findFold } from "./fold.ts";

/** A checked program as a JavaScript expression: a function from the runtime and a `print` to the `Sections`. */
export function generate(unit: Unit, { functions, map, reduce, main }: Program): string {
  return `function ({ ${Object.keys(runtime).join(", ")} }, print) {
${functions.map((routine) => functionCode(unit, routine)).join("\n")}
return {
mapEmits: ${literal(map.emits)},
reduceEmits: ${literal(reduce.emits)},
map(line, emit, context) ${mapCode(unit, map)},
combine: ${findFold(reduce, unit.facts)},
reduce(key, values, emit) ${reduceCode(unit, reduce)},
async main(mapReduce) ${bodyCode(unit, main)},
};
}`;
}

function functionCode(unit: Unit, routine: Routine): string {
  const parameters = routine.parameters.map(({ name }) => variableName(unit, name));
  return `function ${functionName(routine.name)}(${parameters.join(", ")}) ${bodyCode(unit, routine)}`;
}

function mapCode(unit: Unit, map: Stage): string {
  const [offset, line] = map.parameters;
  const bindings = [`let ${variableName(unit, line.name)} = line;`];
  // The engine works out an offset only when it is asked for one.
  if (unit.facts.variableOf(offset.name).mentions > 0) {
    bindings.push(`let ${variableName(unit, offset.name)} = context.offset;`);
  }
  return bodyCode(unit, map, ...bindings);
}

function reduceCode(unit: Unit, reduce: Stage): string {
  const [key, value] = reduce.parameters;
  const given = kindOf(value.type) === "iter" ? "values" : callRuntime("iterNext", "values", site(unit, reduce.at));
  const bindings = `let ${variableName(unit, key.name)} = key, ${variableName(unit, value.name)} = ${given};`;
  return bodyCode(unit, reduce, bindings);
}

function bodyCode(unit: Unit, { at, body }: Routine, ...bindings: string[]): string {
  const rethrow = `throw ${callRuntime("located", "error", site(unit, at))};`;
  return `{ try ${blockCode(unit, body, ...bindings)} catch (error) { ${rethrow} } }`;
}

/** A block, which begins with the lines of `preamble`. */
function blockCode(unit: Unit, body: Statement[], ...preamble: string[]): string {
  return ["{", ...preamble, ...body.map((statement) => statementCode(unit, statement)), "}"].join("\n");
}

function statementCode(unit: Unit, statement: Statement): string {
  switch (statement.kind) {
    case "block":
      return blockCode(unit, statement.body);
    case "declare":
      return `let ${variableName(unit, statement.name)} = ${initialCode(unit, statement)};`;
    case "evaluate":
      return `${effectCode(unit, statement.expression)};`;
    case "if": {
      const otherwise = statement.otherwise.length > 0 ? ` else ${blockCode(unit, statement.otherwise)}` : "";
      return `if (${expressionCode(unit, statement.test)}) ${blockCode(unit, statement.body)}${otherwise}`;
    }
    case "loop":
      return loopCode(unit, statement);
    case "foreach": {
      const { name, items, body } = statement;
      return `for (let ${variableName(unit, name)} of ${itemsCode(unit, items)}) ${blockCode(unit, body)}`;
    }
    case "break":
    case "continue":
      return `${statement.kind};`;
    case "return":
      return statement.value ? `return ${expressionCode(unit, statement.value)};` : "return;";
    case "try":
      return tryCode(unit, statement);
  }
}

function initialCode(unit: Unit, { type, value }: StatementOf<"declare">): string {
  if (value) return expressionCode(unit, value);
  if (kindOf(type) === "list") return "[]";
  return kindOf(type) === "set" ? callRuntime("setOf", "[]") : "undefined";
}

function loopCode(unit: Unit, { start, test, step, body }: StatementOf<"loop">): string {
  const startCode = start ? statementCode(unit, start) : ";";
  const testCode = test ? expressionCode(unit, test) : "";
  const stepCode = step ? effectCode(unit, step) : "";
  return `for (${startCode} ${testCode}; ${stepCode}) ${blockCode(unit, body)}`;
}

/** A loop sees a list or a set as it was at the start. What `tokenize` has just made needs no copy for that. */
function itemsCode(unit: Unit, items: Expression): string {
  const code = expressionCode(unit, items);
  const isFresh = unit.facts.builtins.get(items)?.runs === "tokenize";
  return isFresh || kindOf(unit.facts.typeOf(items)) === "iter" ? code : callRuntime("itemsOf", code);
}

function tryCode(unit: Unit, { body, catches, cleanup }: StatementOf<"try">): string {
  const parts = [`try ${blockCode(unit, body)}`];
  if (catches.length > 0) {
    const names = literal(catches.map(({ exception }) => exception.name));
    const handlers = catches.map((handler) => handlerCode(unit, handler));
    parts.push("catch (error) {", `const handler = ${callRuntime("handlerFor", "error", names)};`, ...handlers, "}");
  }
  if (cleanup) parts.push(`finally ${blockCode(unit, cleanup)}`);
  return parts.join("\n");
}

function handlerCode(unit: Unit, { exception, variable, body }: Catch): string {
  const binding = `let ${variableName(unit, variable)} = error.message;`;
  return `if (handler === ${literal(exception.name)}) ${blockCode(unit, body, binding)}`;
}
