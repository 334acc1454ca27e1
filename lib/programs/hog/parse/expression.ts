import type { BinaryOperator, Expression, Name } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseType, seesType } from "./type.ts";

/** From the loosest to the tightest. All group from the left. */
const LEVELS: BinaryOperator[][] = [["or"], ["and"], ["==", "!="], ["<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]];

/** `not` takes a whole comparison, and stops at `and`. */
const NOT_LEVEL = 2;

export function parseExpression(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const left = parseBinary(cursor, 0);
    const { at } = cursor.peek();
    if (!cursor.accept("=")) return left;
    return { kind: "assign", at, target: asTarget(cursor, left, "="), value: parseExpression(cursor) };
  });
}

/** Takes the operators of `level` and tighter. One that starts a line continues the expression: no statement can. */
function parseBinary(cursor: Cursor, level: number, left = parseUnary(cursor)): Expression {
  const { at } = cursor.peek();
  const operator = cursor.accept(...LEVELS.slice(level).flat());
  if (!operator) return left;
  return cursor.nested(() => {
    const right = parseBinary(cursor, LEVELS.findIndex((operators) => operators.includes(operator)) + 1);
    return parseBinary(cursor, level, { kind: "binary", at, operator, left, right });
  });
}

function parseUnary(cursor: Cursor): Expression {
  const { at } = cursor.peek();
  const operator = cursor.accept("not", "-");
  if (!operator) return parseSuffixes(cursor, parsePrimary(cursor));
  // The sign belongs to the literal, since the smallest int has no positive twin.
  if (operator === "-" && cursor.peek().kind === "int") return { kind: "int", at, value: -BigInt(cursor.take().text) };
  const operand = cursor.nested(() => (operator === "not" ? parseBinary(cursor, NOT_LEVEL) : parseUnary(cursor)));
  return { kind: "unary", at, operator, operand };
}

function parseSuffixes(cursor: Cursor, operand: Expression): Expression {
  if (cursor.accept(".")) {
    const { at, name } = cursor.name("a function's name");
    const args = cursor.list(parseExpression);
    return cursor.nested(() => parseSuffixes(cursor, { kind: "method", at, receiver: operand, name, args }));
  }
  const { at, startsLine } = cursor.peek();
  const operator = startsLine ? undefined : cursor.accept("++", "--");
  return operator ? { kind: "step", at, operator, target: asTarget(cursor, operand, operator) } : operand;
}

function parsePrimary(cursor: Cursor): Expression {
  const { kind, at } = cursor.peek();
  if (kind === "int") return { kind, at, value: BigInt(cursor.take().text) };
  if (kind === "real") return { kind, at, value: Number(cursor.take().text) };
  if (kind === "text") return { kind, at, value: cursor.take().text };
  if (cursor.sees("true", "false")) return { kind: "bool", at, value: cursor.take().text === "true" };
  if (cursor.accept("(")) return parseCastOrGroup(cursor, at);

  const name = cursor.name("a value");
  if (!cursor.sees("(") || cursor.peek().startsLine) return name;
  return { kind: "call", at, name: name.name, args: cursor.list(parseExpression) };
}

function parseCastOrGroup(cursor: Cursor, at: number): Expression {
  if (seesType(cursor)) {
    const type = parseType(cursor);
    cursor.expect(")");
    return { kind: "cast", at, type, operand: cursor.nested(() => parseUnary(cursor)) };
  }
  const inner = parseExpression(cursor);
  cursor.expect(")");
  return inner;
}

function asTarget(cursor: Cursor, expression: Expression, operator: string): Name {
  if (expression.kind === "name") return expression;
  return cursor.fail(expression.at, `${operator} needs a variable on its left.`);
}
