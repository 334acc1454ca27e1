// Finds what is wrong with the expressions of an element without evaluating them.
import type { Properties } from "../../hadoop/configuration.ts";
import { advance, invalid, type Position, type Problem, warning } from "../problems.ts";
import { descendants, type XmlElement } from "../xml/element.ts";
import { functionNamed, type Language, variableNamed } from "./language.ts";
import { type Expression, parseTemplate } from "./parse.ts";
import { ElError } from "./values.ts";

export interface PlacedText {
  text: string;
  at: Position;
}

/** Every attribute and text in `element`, at any depth, that holds an expression. */
export function textsOf(element: XmlElement): PlacedText[] {
  const all = descendants(element).flatMap((each) => [...attributesOf(each), { text: each.text, at: each.textAt }]);
  return all.filter(({ text }) => text.includes("${"));
}

export function attributesOf({ attributes, attributesAt, at }: XmlElement): PlacedText[] {
  return Object.entries(attributes).map(([name, text]) => ({ text, at: attributesAt[name] ?? at }));
}

/** Syntax errors, unknown functions and wrong numbers of arguments. */
export function checkExpressions({ text, at }: PlacedText, language: Language): Problem[] {
  const place = (offset: number) => advance(at, text.slice(0, offset));
  const syntax = faultOf(() => parseTemplate(text));
  if (syntax) return [invalid(place(syntax.offset), "EL_ERROR", syntax.message)];

  return usesIn(text).flatMap(({ expression }) => {
    if (expression.kind !== "call") return [];
    const { name, args, offset } = expression;
    const fault = faultOf(() => functionNamed(language, name, args.length));
    return fault ? [invalid(place(offset), "EL_ERROR", fault.message)] : [];
  });
}

/** Undefined variables. One that `?:`, `&&` or `||` may never come to is only a warning. */
export function checkVariables({ text, at }: PlacedText, language: Language, properties: Properties): Problem[] {
  if (faultOf(() => parseTemplate(text))) return [];
  return usesIn(text).flatMap(({ expression, isCertain }) => {
    if (expression.kind !== "variable") return [];
    const fault = faultOf(() => variableNamed(language, properties, expression.name));
    if (!fault) return [];
    const report = isCertain ? invalid : warning;
    return [report(advance(at, text.slice(0, expression.offset)), "EL_ERROR", fault.message)];
  });
}

interface Use {
  expression: Expression;
  /** Whether it is evaluated whenever the text is. */
  isCertain: boolean;
}

function usesIn(text: string): Use[] {
  return parseTemplate(text).flatMap((part) => (typeof part === "string" ? [] : flatten(part.expression, true)));
}

function flatten(expression: Expression, isCertain: boolean): Use[] {
  const [always, sometimes = []] = operandsOf(expression);
  return [
    { expression, isCertain },
    ...always.flatMap((operand) => flatten(operand, isCertain)),
    ...sometimes.flatMap((operand) => flatten(operand, false)),
  ];
}

function operandsOf(expression: Expression): [always: Expression[], sometimes?: Expression[]] {
  switch (expression.kind) {
    case "call":
      return [expression.args];
    case "unary":
      return [[expression.operand]];
    case "conditional":
      return [[expression.test], [expression.yes, expression.no]];
    case "binary": {
      const { operator, left, right } = expression;
      return operator === "&&" || operator === "||" ? [[left], [right]] : [[left, right]];
    }
    default:
      return [[]];
  }
}

function faultOf(attempt: () => unknown): ElError | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof ElError) return error;
    throw error;
  }
}
