import { quickSplit } from "../../typescript/quick-split.ts";

/** In characters, not in UTF-16 units. */
export function textLength(text: string): number {
  return text.length - (text.match(/[\u{10000}-\u{10FFFF}]/gu)?.length ?? 0);
}

export function textReplace(text: string, match: string, replacement: string): string {
  const pieces = match === "" ? ["", ...text, ""] : text.split(match);
  return pieces.join(replacement);
}

/**
 * A space separates words, so a run of spaces is one gap. Any other delimiter separates fields, and an empty field
 * keeps its place, except at the end.
 */
export function tokenize(text: string, delimiter: string): string[] {
  if (delimiter === "") return [...text];
  if (delimiter === " ") return words(text);
  const fields = quickSplit(text, delimiter);
  while (fields.at(-1) === "") fields.pop();
  return fields;
}

function words(text: string): string[] {
  const found: string[] = [];
  for (let start = 0; start < text.length; ) {
    const space = text.indexOf(" ", start);
    const end = space < 0 ? text.length : space;
    if (end > start) found.push(text.slice(start, end));
    start = end + 1;
  }
  return found;
}

/** By code point, which is the order of keys. JavaScript's `<` would put emoji before U+E000. */
export function compareText(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}
