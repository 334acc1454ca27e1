import type { Source } from "../source.ts";
import { CONTAINERS, PRIMITIVES } from "../types.ts";

export interface Token {
  /** A "symbol" is punctuation or a keyword. An "invalid" token has been reported. */
  kind: "name" | "symbol" | "section" | "int" | "real" | "text" | "invalid" | "end";
  /** As written, except that a text literal has lost its quotes and escapes. */
  text: string;
  at: number;
  end: number;
  /** Whether a line break comes before it, which may end a statement. */
  startsLine: boolean;
}

const KEYWORDS = new Set<string>([
  ...PRIMITIVES,
  ...CONTAINERS,
  ...["void", "final", "true", "false", "and", "or", "not", "if", "elseif", "else", "while", "for", "foreach", "in"],
  ...["break", "continue", "return", "try", "catch", "finally"],
]);

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", '"': '"', "'": "'", "\\": "\\" };

interface Rule {
  pattern: RegExp;
  /** Left out, the match is skipped. */
  kind?: Token["kind"];
  complaint?: (text: string) => string;
}

/** The first that matches wins. */
const RULES: Rule[] = [
  { pattern: /\s+|#\{.*?\}#/sy },
  { pattern: /#\{.*/sy, complaint: () => "this comment never ends. Close it with }#." },
  { pattern: /#[^\n]*/y },
  { pattern: /<\/[a-z]+>/y, complaint: (tag) => `${tag} is an HTML tag, not Hog. Delete it.` },
  { pattern: /[A-Za-z_]\w*/y, kind: "name" },
  { pattern: /@\w*/y, kind: "section" },
  { pattern: /\d*\.\d+(e[+-]?\d+)?|\d+e[+-]?\d+/iy, kind: "real" },
  { pattern: /\d+/y, kind: "int" },
  { pattern: /"(?:[^"\\\n]|\\[^\n])*"|'(?:[^'\\\n]|\\[^\n])*'/y, kind: "text" },
  { pattern: /["'][^\n]*/y, kind: "invalid", complaint: (text) => `this text never ends. Close it with ${text[0]}.` },
  { pattern: /[-+*/%]=/y, kind: "invalid", complaint: (text) => `Hog has no ${text}. Write x = x ${text[0]} y.` },
  { pattern: /->|\+\+|--|[<>=!]=|[-+*/%<>=(){},;:.]/y, kind: "symbol" },
  { pattern: /&&?/y, kind: "invalid", complaint: (text) => `Hog has no ${text}. Write "and".` },
  { pattern: /\|\|?/y, kind: "invalid", complaint: (text) => `Hog has no ${text}. Write "or".` },
  { pattern: /!/y, kind: "invalid", complaint: () => 'Hog has no !. Write "not".' },
  { pattern: /./suy, kind: "invalid", complaint: (text) => `${JSON.stringify(text)} has no meaning in Hog.` },
];

/** The tokens of the source, without an "end". Reports what is no token, and carries on. */
export function lex(source: Source): Token[] {
  const tokens: Token[] = [];
  let startsLine = true;
  for (let at = 0; at < source.text.length; ) {
    const { rule, written } = matchAt(source.text, at);
    if (rule.complaint) source.report(at, "SyntaxError", rule.complaint(written));
    if (rule.kind) {
      const kind = KEYWORDS.has(written) ? "symbol" : rule.kind;
      const text = kind === "text" ? unquote(source, written, at) : written;
      tokens.push({ kind, text, at, end: at + written.length, startsLine });
      startsLine = false;
    } else if (written.includes("\n")) startsLine = true;
    at += written.length;
  }
  return tokens;
}

function matchAt(text: string, at: number): { rule: Rule; written: string } {
  for (const rule of RULES) {
    rule.pattern.lastIndex = at;
    const written = rule.pattern.exec(text)?.[0];
    if (written) return { rule, written };
  }
  throw new Error("The last rule matches any character.");
}

function unquote(source: Source, literal: string, at: number): string {
  return literal.slice(1, -1).replace(/\\(.)/gsu, (written, letter: string, index: number) => {
    const meaning = ESCAPES[letter];
    if (!meaning) source.report(at + 1 + index, "SyntaxError", `${written} is no escape. For a backslash, write \\\\.`);
    return meaning ?? written;
  });
}
