import * as runtime from "../runtime/index.ts";
import type { Program, Routine, Stage } from "../syntax.ts";
import { kindOf } from "../types.ts";
import { callRuntime, functionName, literal, site, type Unit, variableName } from "./expression.ts";
import { findFold } from "./fold.ts";
import { blockCode } from "./statement.ts";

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
