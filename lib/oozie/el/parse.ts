// Parses the expression language of JSP 2.0, which is Oozie's.
import type { BINARY, UNARY } from "./operators.ts";
import { type Token, tokenize } from "./tokens.ts";
import { ElError, type Value } from "./values.ts";

export type Expression =
  | { kind: "literal"; value: Value }
  | { kind: "variable"; name: string; offset: number }
  | { kind: "call"; name: string; args: Expression[]; offset: number }
  | { kind: "unary"; operator: keyof typeof UNARY; operand: Expression }
  | { kind: "binary"; operator: keyof typeof BINARY | "&&" | "||"; left: Expression; right: Expression }
  | { kind: "conditional"; test: Expression; yes: Expression; no: Expression };

/** Plain text, and the expressions within it. */
export type Template = (string | { source: string; expression: Expression })[];

/** Loosest first. */
const PRECEDENCE = [["||"], ["&&"], ["==", "!="], ["<", ">", "<=", ">="], ["+", "-"], ["*", "/", "%"]] as const;

/** `\${` is a plain `${`. Throws an ElError at the first fault. */
export function parseTemplate(text: string): Template {
  const parts: Template = [];
  let offset = 0;
  for (let start = text.indexOf("${"); start !== -1; start = text.indexOf("${", offset)) {
    if (text[start - 1] === "\\") {
      parts.push(`${text.slice(offset, start - 1)}\${`);
      offset = start + "${".length;
      continue;
    }
    const tokens = tokenize(text, start);
    parts.push(text.slice(offset, start));
    offset = (tokens.at(-1)?.offset ?? start) + 1;
    parts.push({ source: text.slice(start, offset), expression: new Parser(tokens).whole() });
  }
  return [...parts, text.slice(offset)].filter((part) => part !== "");
}

class Parser {
  #next = 0;
  /** Inside the first branch of `?:`, where `a : f()` may be two operands and not a prefixed function. */
  #awaitsColon = false;

  constructor(private readonly tokens: Token[]) {}

  whole(): Expression {
    return this.#enclosed("}");
  }

  #enclosed(closer: string): Expression {
    const expression = this.#within(false);
    this.#expect(closer);
    return expression;
  }

  #within(awaitsColon: boolean): Expression {
    const outer = this.#awaitsColon;
    this.#awaitsColon = awaitsColon;
    const expression = this.#conditional();
    this.#awaitsColon = outer;
    return expression;
  }

  #conditional(): Expression {
    const test = this.#binary(0);
    if (!this.#take("?")) return test;
    const yes = this.#within(true);
    this.#expect(":");
    return { kind: "conditional", test, yes, no: this.#conditional() };
  }

  #binary(level: number): Expression {
    const operators = PRECEDENCE[level];
    if (!operators) return this.#unary();
    let left = this.#binary(level + 1);
    for (let operator = this.#take(...operators); operator; operator = this.#take(...operators)) {
      left = { kind: "binary", operator, left, right: this.#binary(level + 1) };
    }
    return left;
  }

  #unary(): Expression {
    const operator = this.#take("-", "!", "empty");
    return operator ? { kind: "unary", operator, operand: this.#unary() } : this.#lookUps(this.#operand());
  }

  #lookUps(left: Expression): Expression {
    const opener = this.#take("[", ".");
    if (!opener) return left;
    const right: Expression = opener === "[" ? this.#enclosed("]") : { kind: "literal", value: this.#name() };
    return this.#lookUps({ kind: "binary", operator: "[]", left, right });
  }

  #operand(): Expression {
    if (this.#take("(")) return this.#enclosed(")");
    const token = this.tokens[this.#next];
    if (token?.kind === "name") return this.#variableOrCall(token.offset);
    if (token?.kind !== "literal") throw this.#unexpected("a value");
    this.#next++;
    return { kind: "literal", value: token.value };
  }

  /** No variable holds a map, so `user.name` is read as the name of one property. */
  #variableOrCall(offset: number): Expression {
    let name = this.#name();
    while (this.#take(".")) name += `.${this.#name()}`;
    if (this.#followsPrefix(offset + name.length)) name += `${this.#take(":")}${this.#name()}`;
    if (!this.#take("(")) return { kind: "variable", name, offset };

    const args: Expression[] = [];
    if (this.#take(")")) return { kind: "call", name, args, offset };
    do args.push(this.#within(false));
    while (this.#take(","));
    this.#expect(")");
    return { kind: "call", name, args, offset };
  }

  #followsPrefix(prefixEnd: number): boolean {
    const [colon, name, bracket] = this.tokens.slice(this.#next, this.#next + 3);
    if (colon?.text !== ":" || name?.kind !== "name" || bracket?.text !== "(") return false;
    return !this.#awaitsColon || name.offset === prefixEnd + 1;
  }

  #name(): string {
    const text = this.tokens[this.#next]?.text ?? "";
    if (!/^[\p{L}_]/u.test(text)) throw this.#unexpected("a name");
    this.#next++;
    return text;
  }

  #take<Wanted extends string>(...symbols: Wanted[]): Wanted | undefined {
    const token = this.tokens[this.#next];
    const taken = symbols.find((symbol) => token?.kind === "symbol" && token.symbol === symbol);
    if (taken) this.#next++;
    return taken;
  }

  #expect(symbol: string): void {
    if (!this.#take(symbol)) throw this.#unexpected(`"${symbol}"`);
  }

  #unexpected(expected: string): ElError {
    const token = this.tokens[this.#next];
    return new ElError(`the expression has "${token?.text}" where ${expected} should be.`, token?.offset);
  }
}
