// A notation for what Oozie's XSDs allow, close to a DTD's.

/**
 * The rules of one namespace, by element name, or by "parent/name" where the parent matters. An element that has no
 * rule holds text alone. A rule is a list of words:
 *
 *     name  name?  name*  name+    children, in this order
 *     (a|b+)?                      one of several; the group takes ?, * and + too
 *     {uri}name                    a child of another namespace
 *     #other                       any element of another namespace
 *     #text  #text:TYPE            text
 *     @name  @name?  @name:TYPE?   attributes
 */
export type Grammar = Record<string, string>;

export interface Schema {
  /** The element that the namespace declares. */
  root: string;
  grammar: Grammar;
}

/** By namespace. */
export type Schemas = ReadonlyMap<string, Schema>;

export interface Rule {
  particles: Particle[];
  attributes: { name: string; type?: string; optional: boolean }[];
  text?: { type?: string };
}

/** One place in the order of an element's children. */
export interface Particle {
  choices: { name: string; repeats: boolean }[];
  optional: boolean;
  repeats: boolean;
}

export function parseRule(notation: string): Rule {
  const rule: Rule = { particles: [], attributes: [] };
  for (const word of notation.match(/\S+/g) ?? []) {
    const body = word.replace(/[?*+]$/, "");
    const optional = /[?*]$/.test(word);
    const [name = "", type] = body.slice(1).split(":");
    if (word.startsWith("@")) rule.attributes.push({ name, type, optional });
    else if (word.startsWith("#text")) rule.text = { type };
    else rule.particles.push({ choices: parseChoices(body), optional, repeats: /[*+]$/.test(word) });
  }
  return rule;
}

function parseChoices(group: string): Particle["choices"] {
  const choices = group.replace(/[()]/g, "").split("|");
  return choices.map((choice) => ({ name: choice.replace(/\+$/, ""), repeats: choice.endsWith("+") }));
}

/** Gives `words` from `version` of a schema on, and `before` in earlier versions. */
export type Since = (version: string, words: string, before?: string) => string;

/** One schema for each of `versions`, oldest first, in the namespaces `prefix:VERSION`. */
export function versionedSchemas(
  prefix: string,
  root: string,
  versions: string[],
  grammarOf: (since: Since) => Grammar,
): [string, Schema][] {
  return versions.map((version, index) => {
    const since: Since = (first, words, before = "") => (versions.lastIndexOf(first, index) === -1 ? before : words);
    return [`${prefix}:${version}`, { root, grammar: grammarOf(since) }];
  });
}

const wholeNumber = (min: number, max: number) => ({
  accepts: (text: string) => /^[+-]?\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max,
  expected: `a whole number from ${min} to ${max}`,
});

/** The TYPEs of the notation. */
export const VALUE_TYPES: Record<string, { accepts(text: string): boolean; expected: string }> = {
  identifier: {
    accepts: (text) => /^[a-zA-Z_][\w-]*$/.test(text),
    expected: 'a name of letters, digits, "-" and "_" that starts with a letter or "_"',
  },
  word: {
    accepts: (text) => /^[a-zA-Z][\w-]*$/.test(text),
    expected: 'a name of letters, digits, "-" and "_" that starts with a letter',
  },
  boolean: { accepts: (text) => /^(true|false|0|1)$/.test(text.trim()), expected: "true or false" },
  short: wholeNumber(-(2 ** 15), 2 ** 15 - 1),
  unsigned: wholeNumber(0, 2 ** 32 - 1),
};
