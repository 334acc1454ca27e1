import { UserError } from "../../errors.ts";
import { formatPosition, type Position } from "../problems.ts";
import type { XmlElement } from "../xml/element.ts";
import type { Scope } from "./language.ts";
import { BINARY, UNARY } from "./operators.ts";
import { type Expression, parseTemplate } from "./parse.ts";
import { ElError, toBoolean, toText, type Value } from "./values.ts";

export { ElError };

/** Replaces each `${…}` in `text` by its value. An ElError names the expression, and `at` if it is given. */
export async function evaluate(text: string, scope: Scope, at?: Position): Promise<string> {
  let result = "";
  let source = text.trim();
  try {
    for (const part of parseTemplate(text)) {
      if (typeof part === "string") result += part;
      else {
        source = part.source;
        result += toText(await evaluateExpression(part.expression, scope));
      }
    }
    return result;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new ElError(`${at ? `${formatPosition(at)}: ` : ""}${source}: ${error.message}`);
  }
}

/** A copy of `element` with all its text and attributes evaluated. A value never becomes markup. */
export async function resolveElement(element: XmlElement, scope: Scope): Promise<XmlElement> {
  const attributes: [string, string][] = [];
  for (const [name, value] of Object.entries(element.attributes)) {
    attributes.push([name, await evaluate(value, scope, element.attributesAt[name])]);
  }
  const text = await evaluate(element.text, scope, element.textAt);
  const children: XmlElement[] = [];
  for (const child of element.children) children.push(await resolveElement(child, scope));
  return { ...element, attributes: Object.fromEntries(attributes), text, children };
}

export async function evaluateExpression(expression: Expression, scope: Scope): Promise<Value> {
  const value = (operand: Expression) => evaluateExpression(operand, scope);
  const holds = async (operand: Expression) => toBoolean(await value(operand));
  switch (expression.kind) {
    case "literal":
      return expression.value;
    case "variable":
      return scope.variable(expression.name);
    case "call":
      return scope.call(expression.name, await Promise.all(expression.args.map(value)));
    case "unary":
      return UNARY[expression.operator](await value(expression.operand));
    case "conditional":
      return value((await holds(expression.test)) ? expression.yes : expression.no);
    case "binary": {
      const { operator, left, right } = expression;
      if (operator === "&&") return (await holds(left)) && holds(right);
      if (operator === "||") return (await holds(left)) || holds(right);
      return BINARY[operator](await value(left), await value(right));
    }
  }
}
