// Turns `text.split(",")` in a code bundle into a call of `quickSplit`. Only calls with literal arguments are changed, so
// nothing is evaluated in another order, and whatever is not a string, or has had its `split` replaced, keeps its own.
import { type CallExpression, parse } from "acorn";
import { ancestor } from "acorn-walk";
import { quickSplit } from "./quick-split.ts";

/** With the comma that follows the text, as long as ".split(", so that the source map still fits. */
const NAME = "$spl";

const DEFINITION = `
function ${NAME}(text, ...given) {
  return typeof text === "string" && text.split === ${NAME}Own ? ${NAME}Quick(text, given[0], given[1]) : text.split(...given);
}`;
const PRELUDE = `const ${NAME}Own = "".split, ${NAME}Quick = ${quickSplit};`;

/** `code` is an ES module as esbuild prints it, whose first line maps to no source. */
export function rewriteSplits(code: string): string {
  if (code.includes(NAME)) return code;
  const edits: { at: number; removes: number; text: string }[] = [];
  ancestor(parse(code, { ecmaVersion: "latest", sourceType: "module" }), {
    CallExpression(call, _, ancestors) {
      if (!isPlainSplit(call, code) || ancestors.some(({ type }) => type === "ChainExpression")) return;
      edits.push({ at: call.start, removes: 0, text: `${NAME}(` });
      edits.push({ at: call.callee.end - ".split".length, removes: ".split(".length, text: ", " });
    },
  });
  if (edits.length === 0) return code;
  let [rewritten, done] = ["", 0];
  for (const { at, removes, text } of edits.sort((a, b) => a.at - b.at)) {
    rewritten += code.slice(done, at) + text;
    done = at + removes;
  }
  return `${PRELUDE.replace(/\/\/.*|\n/g, "")}${rewritten}${code.slice(done)}${DEFINITION}`;
}

function isPlainSplit({ callee, arguments: given }: CallExpression, code: string): boolean {
  if (callee.type !== "MemberExpression" || callee.object.type === "Super") return false;
  const [separator, limit = 0, ...more] = given.map((each) => (each.type === "Literal" ? each.value : null));
  const isPlain = typeof separator === "string" && separator !== "" && typeof limit === "number" && more.length === 0;
  return isPlain && code.startsWith(".split(", callee.end - ".split".length);
}
