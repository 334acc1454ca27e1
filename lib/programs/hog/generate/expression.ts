// Hog expressions as JavaScript. Each result can stand as an operand: it brings its own parentheses.
import type { Facts } from "../check/facts.ts";
import type * as runtime from "../runtime/index.ts";
import { narrow } from "../runtime/int.ts";
import type { Source } from "../source.ts";
import type { BinaryOperator, Expression, ExpressionOf, Name } from "../syntax.ts";
import { fits } from "../types.ts";

export interface Unit {
  source: Source;
  facts: Facts;
}

const SPELLINGS: Partial<Record<BinaryOperator, string>> = { and: "&&", or: "||", "==": "===", "!=": "!==" };

/** The only way for a program's text to enter the generated code. */
export const literal = (data: unknown): string => JSON.stringify(data);

export const callRuntime = (name: keyof typeof runtime, ...args: string[]): string => `${name}(${args.join(", ")})`;

/** Where an exception says that it happened. */
export const site = ({ source }: Unit, at: number): string => literal(`${source.file}:${source.locate(at).line}`);

// No Hog name holds a `$`, so these clash neither with each other nor with a name of JavaScript's or the runtime's.
export const variableName = ({ facts }: Unit, name: Name): string => `${name.name}$${facts.variableOf(name).at}`;
export const functionName = (name: string): string => `${name}$`;

export function expressionCode(unit: Unit, expression: Expression): string {
  switch (expression.kind) {
    case "int": {
      const code = `${expression.value}${typeof narrow(expression.value) === "bigint" ? "n" : ""}`;
      return expression.value < 0 ? `(${code})` : code;
    }
    case "real":
    case "bool":
      return String(expression.value);
    case "text":
      return literal(expression.value);
    case "name":
      return readCode(unit, expression);
    case "unary":
      return unaryCode(unit, expression);
    case "binary":
      return binaryCode(unit, expression);
    case "assign":
      return `(${variableName(unit, expression.target)} = ${expressionCode(unit, expression.value)})`;
    case "step":
      return stepCode(unit, expression);
    case "cast": {
      const { operand, type } = expression;
      if (fits(unit.facts.typeOf(operand), type)) return expressionCode(unit, operand);
      return builtinCode(unit, expression, [operand]) ?? textCode(unit, operand);
    }
    case "call":
      return builtinCode(unit, expression, expression.args) ?? callCode(unit, expression);
    case "method":
      return builtinCode(unit, expression, [expression.receiver, ...expression.args]) ?? callCode(unit, expression);
  }
}

/** An expression whose value is not wanted. */
export const effectCode = (unit: Unit, expression: Expression): string =>
  expression.kind === "step" ? updateCode(unit, expression) : expressionCode(unit, expression);

function readCode(unit: Unit, name: Name): string {
  const variable = variableName(unit, name);
  if (!unit.facts.variableOf(name).startsUnset) return variable;
  return `(${variable} ?? ${callRuntime("unset", literal(name.name), site(unit, name.at))})`;
}

function unaryCode(unit: Unit, { operator, operand }: ExpressionOf<"unary">): string {
  const code = expressionCode(unit, operand);
  if (operator === "not") return `(!${code})`;
  return unit.facts.typeOf(operand) === "int" ? callRuntime("subtract", "0", code) : `(-${code})`;
}

function binaryCode(unit: Unit, { at, operator, left, right }: ExpressionOf<"binary">): string {
  const [a, b] = [expressionCode(unit, left), expressionCode(unit, right)];
  const type = unit.facts.typeOf(left);
  if (type === "int") {
    if (operator === "+") return callRuntime("add", a, b);
    if (operator === "-") return callRuntime("subtract", a, b);
    if (operator === "*") return callRuntime("multiply", a, b);
    if (operator === "/") return callRuntime("divide", a, b, site(unit, at));
    if (operator === "%") return callRuntime("remainder", a, b, site(unit, at));
  }
  if (type === "text" && /^[<>]/.test(operator)) return `(${callRuntime("compareText", a, b)} ${operator} 0)`;
  return `(${a} ${SPELLINGS[operator] ?? operator} ${b})`;
}

function updateCode(unit: Unit, { operator, target }: ExpressionOf<"step">): string {
  const [old, change] = [readCode(unit, target), operator === "++" ? "1" : "-1"];
  const isInt = unit.facts.variableOf(target).type === "int";
  return `${variableName(unit, target)} = ${isInt ? callRuntime("add", old, change) : `${old} + ${change}`}`;
}

const stepCode = (unit: Unit, step: ExpressionOf<"step">): string =>
  callRuntime("first", readCode(unit, step.target), updateCode(unit, step));

function builtinCode(unit: Unit, call: Expression, operands: Expression[]): string | undefined {
  const builtin = unit.facts.builtins.get(call);
  if (!builtin) return undefined;
  const args = operands.map((operand) => expressionCode(unit, operand));
  return callRuntime(builtin.runs, ...args, ...(builtin.throws ? [site(unit, call.at)] : []));
}

const textCode = (unit: Unit, value: Expression): string =>
  callRuntime("show", expressionCode(unit, value), literal(unit.facts.typeOf(value)));

function callCode(unit: Unit, { at, name, args }: ExpressionOf<"call" | "method">): string {
  if (name === "mapReduce") return `(await mapReduce(${site(unit, at)}))`;
  if (name === "print") return `print(${args.map((argument) => textCode(unit, argument)).join(", ")})`;
  const callee = name === "emit" ? name : functionName(name);
  return `${callee}(${args.map((argument) => expressionCode(unit, argument)).join(", ")})`;
}
