import type { Source } from "../source.ts";
import type { Name } from "../syntax.ts";
import { lex, type Token } from "./lexer.ts";

/** Every later pass recurses over the tree, so its height is bounded here. */
const MAX_DEPTH = 400;

/** Unwinds the parser to the nearest `attempt`, once the error has been reported. */
const ABANDON = Symbol("abandon");

/** The parser's place in the tokens. */
export class Cursor {
  readonly source: Source;
  readonly skippedNames = new Set<string>();
  readonly #tokens: Token[];
  readonly #end: Token;
  #index = 0;
  #depth = 0;

  constructor(source: Source) {
    this.source = source;
    this.#tokens = lex(source);
    const at = this.#tokens.at(-1)?.end ?? 0;
    this.#end = { kind: "end", text: "", at, end: at, startsLine: true };
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#end;
  }

  take(): Token {
    return this.#tokens[this.#index++] ?? this.#end;
  }

  /** Whether the section is over: the next one begins, or the file ends. */
  get atBoundary(): boolean {
    return this.peek().kind === "section" || this.peek().kind === "end";
  }

  /** Which of `symbols` comes next, if any. */
  sees<const S extends string>(...symbols: S[]): S | undefined {
    const { kind, text } = this.peek();
    return kind === "symbol" ? symbols.find((symbol) => symbol === text) : undefined;
  }

  accept<const S extends string>(...symbols: S[]): S | undefined {
    const symbol = this.sees(...symbols);
    if (symbol) this.take();
    return symbol;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.expected(`"${symbol}"`);
  }

  name(what: string): Name {
    if (this.peek().kind !== "name") this.expected(what);
    const { at, text } = this.take();
    return { kind: "name", at, name: text };
  }

  /** Items between parentheses, with commas between them. */
  list<Item>(parseItem: (cursor: Cursor) => Item): Item[] {
    this.expect("(");
    if (this.accept(")")) return [];
    const items = [parseItem(this)];
    while (this.accept(",")) items.push(parseItem(this));
    this.expect(")");
    return items;
  }

  /** Runs a parser whose result sits one level deeper in the tree. */
  nested<Node>(parse: () => Node): Node {
    if (this.#depth >= MAX_DEPTH) this.fail(this.peek().at, `this is over ${MAX_DEPTH} levels deep. Break it up.`);
    this.#depth++;
    try {
      return parse();
    } finally {
      this.#depth--;
    }
  }

  expected(what: string): never {
    const token = this.peek();
    if (token.kind === "invalid") throw ABANDON;
    const previous = this.peek(-1);
    if (token.startsLine && !["{", "}", ";", ""].includes(previous.text)) {
      this.fail(previous.end, `expected ${what} before the end of the line.`);
    }
    const written = this.source.text.slice(token.at, token.end);
    const found = token.kind === "text" ? "a text" : written ? `"${written}"` : "the end of the file";
    this.fail(token.at, `expected ${what}, but found ${found}.`);
  }

  fail(at: number, message: string): never {
    this.source.report(at, "SyntaxError", message);
    throw ABANDON;
  }

  /** Runs a parser. After a syntax error it skips at least one token, then whatever `recover` takes. */
  attempt<Node>(parse: () => Node, recover: () => void): Node | undefined {
    const start = this.#index;
    try {
      return parse();
    } catch (error) {
      if (error !== ABANDON) throw error;
      if (this.#index === start && !this.sees("{")) this.take();
      recover();
      for (const { kind, text } of this.#tokens.slice(start, this.#index)) {
        if (kind === "name") this.skippedNames.add(text);
      }
      return undefined;
    }
  }

  /** Skips the rest of a statement or a function: to the end of the line, and past any blocks that belong to it. */
  skipStatement(): void {
    let open = 0;
    while (!this.atBoundary) {
      const continues = !this.peek().startsLine || this.sees("{", "else", "elseif", "catch", "finally");
      if (open === 0 && (this.sees("}") || !continues)) return;
      if (this.sees("{")) open++;
      if (this.sees("}")) open--;
      this.take();
    }
  }

  skipSection(): void {
    while (!this.atBoundary) this.take();
  }
}
