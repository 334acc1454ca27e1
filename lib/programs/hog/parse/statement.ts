import type { Catch, Statement } from "../syntax.ts";
import { isCollection } from "../types.ts";
import type { Cursor } from "./cursor.ts";
import { parseExpression } from "./expression.ts";
import { parseType, seesType } from "./type.ts";

/** By keyword. Each is called just after its keyword, which is at `at`. */
const COMPOUND = new Map<string, (cursor: Cursor, at: number) => Statement>([
  ["if", parseIf],
  ["while", parseWhile],
  ["for", parseFor],
  ["foreach", parseForeach],
  ["try", parseTry],
]);

/** Statements between braces. One with a syntax error is reported and left out. */
export function parseBlock(cursor: Cursor): Statement[] {
  const { at } = cursor.peek();
  cursor.expect("{");
  const body: Statement[] = [];
  while (!cursor.accept("}")) {
    if (cursor.atBoundary) {
      const next = cursor.peek().text || "the end of the file";
      cursor.source.report(at, "SyntaxError", `this { is never closed. Finish the block, and add } before ${next}.`);
      break;
    }
    if (cursor.accept(";")) continue;
    const statement = cursor.attempt(
      () => parseStatement(cursor),
      () => cursor.skipStatement(),
    );
    if (statement) body.push(statement);
  }
  return body;
}

function parseStatement(cursor: Cursor): Statement {
  return cursor.nested(() => {
    const { at } = cursor.peek();
    if (cursor.sees("{")) return { kind: "block", at, body: parseBlock(cursor) };
    const parseCompound = COMPOUND.get(cursor.accept(...COMPOUND.keys()) ?? "");
    if (parseCompound) return parseCompound(cursor, at);

    const statement = parseJump(cursor) ?? parseSimple(cursor);
    if (!seesStatementEnd(cursor)) cursor.expected('";" or a new line');
    cursor.accept(";");
    return statement;
  });
}

const seesStatementEnd = (cursor: Cursor): boolean =>
  cursor.peek().startsLine || cursor.sees(";", "}", "else", "elseif") !== undefined;

const parseBody = (cursor: Cursor): Statement[] => (cursor.sees("{") ? parseBlock(cursor) : [parseStatement(cursor)]);

function parseJump(cursor: Cursor): Statement | undefined {
  const { at } = cursor.peek();
  const kind = cursor.accept("break", "continue", "return");
  if (kind !== "return") return kind && { kind, at };
  return { kind, at, value: seesStatementEnd(cursor) ? undefined : parseExpression(cursor) };
}

/** A declaration or an expression. */
function parseSimple(cursor: Cursor): Statement {
  const { at, kind } = cursor.peek();
  const final = cursor.accept("final") !== undefined;
  // Of two names in a row, the first was meant for a type.
  const misspeltType = kind === "name" && cursor.peek(1).kind === "name" && !cursor.peek(1).startsLine;
  if (!final && !misspeltType && !seesType(cursor))
    return { kind: "evaluate", at, expression: parseExpression(cursor) };

  const type = parseType(cursor);
  const name = cursor.name("a variable's name");
  if (cursor.accept("=")) return { kind: "declare", at, final, type, name, value: parseExpression(cursor) };
  if (isCollection(type) && !cursor.peek().startsLine && cursor.accept("(")) cursor.expect(")");
  return { kind: "declare", at, final, type, name };
}

function parseIf(cursor: Cursor, at: number): Statement {
  const test = parseExpression(cursor);
  const body = parseBody(cursor);
  return { kind: "if", at, test, body, otherwise: parseElse(cursor) };
}

function parseElse(cursor: Cursor): Statement[] {
  const { at } = cursor.peek();
  if (cursor.accept("elseif")) return [cursor.nested(() => parseIf(cursor, at))];
  return cursor.accept("else") ? parseBody(cursor) : [];
}

function parseWhile(cursor: Cursor, at: number): Statement {
  return { kind: "loop", at, test: parseExpression(cursor), body: parseBody(cursor) };
}

function parseFor(cursor: Cursor, at: number): Statement {
  cursor.expect("(");
  const start = cursor.sees(";") ? undefined : parseSimple(cursor);
  cursor.expect(";");
  const test = cursor.sees(";") ? undefined : parseExpression(cursor);
  cursor.expect(";");
  const step = cursor.sees(";", ")") ? undefined : parseExpression(cursor);
  cursor.accept(";");
  cursor.expect(")");
  return { kind: "loop", at, start, test, step, body: parseBody(cursor) };
}

function parseForeach(cursor: Cursor, at: number): Statement {
  const parenthesised = cursor.accept("(");
  const type = seesType(cursor) ? parseType(cursor) : undefined;
  const name = cursor.name("a variable's name");
  cursor.expect("in");
  const items = parseExpression(cursor);
  if (parenthesised) cursor.expect(")");
  return { kind: "foreach", at, type, name, items, body: parseBody(cursor) };
}

function parseTry(cursor: Cursor, at: number): Statement {
  const body = parseBlock(cursor);
  const catches: Catch[] = [];
  while (cursor.accept("catch")) {
    cursor.expect("(");
    const exception = cursor.name("an exception's name");
    const variable = cursor.name("a variable's name");
    cursor.expect(")");
    catches.push({ exception, variable, body: parseBlock(cursor) });
  }
  const cleanup = cursor.accept("finally") && parseBlock(cursor);
  if (catches.length === 0 && !cleanup) cursor.fail(at, "this try needs a catch or a finally.");
  return { kind: "try", at, body, catches, cleanup };
}
