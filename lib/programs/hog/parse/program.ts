import type { Source } from "../source.ts";
import type { Draft, Parameter, Routine, Stage } from "../syntax.ts";
import { Cursor } from "./cursor.ts";
import { parseBlock } from "./statement.ts";
import { parseDataType, parseType } from "./type.ts";

interface Section {
  name: string;
  /** What to write, for a section that no program may lack. */
  example?: string;
  parse(cursor: Cursor, at: number): Partial<Draft>;
}

/** In the order that a program has them. */
const SECTIONS: Section[] = [
  { name: "@Functions", parse: (cursor) => ({ functions: parseFunctions(cursor) }) },
  {
    name: "@Map",
    example: "@Map (int offset, text line) -> (text, int) { … }",
    parse: (cursor, at) => ({ map: parseStage(cursor, at, "@Map") }),
  },
  {
    name: "@Reduce",
    example: "@Reduce (text key, iter<int> values) -> (text, int) { … }",
    parse: (cursor, at) => ({ reduce: parseStage(cursor, at, "@Reduce") }),
  },
  {
    name: "@Main",
    example: "@Main { mapReduce() }",
    parse: (cursor, at) => ({ main: { at, name: "@Main", parameters: [], returns: "void", body: parseBlock(cursor) } }),
  },
];

const ORDER = SECTIONS.map(({ name }) => name).join(", ");

/** Reports every syntax error, and gives what could be read in spite of them. */
export function parse(source: Source): Draft {
  const cursor = new Cursor(source);
  const draft: Draft = { functions: [], skippedNames: cursor.skippedNames };
  const seen: Section[] = [];
  while (cursor.peek().kind !== "end") {
    const part = cursor.attempt(
      () => parseSection(cursor, seen),
      () => cursor.skipSection(),
    );
    Object.assign(draft, part);
  }
  for (const { name, example } of SECTIONS.filter((section) => !seen.includes(section))) {
    if (example) source.report(cursor.peek().at, "SyntaxError", `the program has no ${name}. Add ${example}`);
  }
  return draft;
}

function parseSection(cursor: Cursor, seen: Section[]): Partial<Draft> {
  const { at, text } = cursor.peek();
  const section = SECTIONS.find(({ name }) => name === text) ?? cursor.expected(`a section (${ORDER})`);
  if (seen.some((earlier) => SECTIONS.indexOf(earlier) >= SECTIONS.indexOf(section))) {
    cursor.source.report(at, "SyntaxError", `${text} is out of place. Write each section once, in the order ${ORDER}.`);
  }
  seen.push(section);
  cursor.take();
  cursor.accept(":");
  return section.parse(cursor, at);
}

/** The next section ends this one too, so its closing brace may be left out, as it is in the tutorial. */
function parseFunctions(cursor: Cursor): Routine[] {
  cursor.expect("{");
  const functions: Routine[] = [];
  while (!cursor.accept("}") && !cursor.atBoundary) {
    const routine = cursor.attempt(
      () => parseFunction(cursor),
      () => cursor.skipStatement(),
    );
    if (routine) functions.push(routine);
  }
  return functions;
}

function parseFunction(cursor: Cursor): Routine {
  const returns = cursor.accept("void") ?? parseType(cursor);
  const { at, name } = cursor.name("a function's name");
  return { at, name, returns, parameters: cursor.list(parseParameter), body: parseBlock(cursor) };
}

function parseStage(cursor: Cursor, at: number, name: string): Stage {
  const parameters = parsePair(cursor, parseParameter);
  cursor.expect("->");
  const emits = parsePair(cursor, parseDataType);
  cursor.accept(":");
  return { at, name, parameters, emits, returns: "void", body: parseBlock(cursor) };
}

function parsePair<Item>(cursor: Cursor, parseItem: (cursor: Cursor) => Item): [Item, Item] {
  const { at } = cursor.peek();
  const [key, value, extra] = cursor.list(parseItem);
  return key && value && !extra ? [key, value] : cursor.fail(at, "expected two things here: a key and a value.");
}

const parseParameter = (cursor: Cursor): Parameter => ({
  type: parseType(cursor),
  name: cursor.name("a parameter's name"),
});
