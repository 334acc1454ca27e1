// Hadoop's globs and comma lists of paths.
import { resolve } from "node:path";
import { Refusal } from "../errors.ts";
import { type Root, resolvePath } from "../hadoop/root.ts";
import { commandLinePath, comparePaths, isS3, joinPath, nameOf, splitS3 } from "../store/paths.ts";
import type { Entry, Store } from "../store/store.ts";

const MAX_ALTERNATIVES = 10_000;

/** The patterns of a comma list. A comma inside braces or after a backslash does not divide it. */
export function splitPathList(list: string): string[] {
  return splitOutsideBraces(list)
    .filter((pattern) => pattern !== "")
    .map((pattern) =>
      pattern.replace(/\\(.)/gs, (escaped, character) => (/[\\,]/.test(character) ? character : escaped)),
    );
}

/** The reverse of `splitPathList`. Hadoop takes one layer of backslashes off each path, before it reads it as a glob. */
export const joinPathList = (patterns: string[]): string =>
  patterns.map((pattern) => pattern.replace(/[\\,]/g, "\\$&")).join(",");

/** The pattern that matches only `path`. */
export const escapeGlob = (path: string): string => path.replace(/[\\*?[\]{}]/g, "\\$&");

export const unescapeGlob = (pattern: string): string => pattern.replace(/\\(.)/gs, "$1");

/** The entry of a comma list that matches only `path`. */
export const escapePath = (path: string): string => joinPathList([escapeGlob(path)]);

/** As `resolvePath`. Only what the user wrote is a glob: not the root's own folder, nor what is mounted in it. */
export function resolveGlob(root: Root, pattern: string): string {
  const mounts = Object.entries(root.mounts ?? {}).map(([name, path]) => [name, escapeGlob(path)]);
  return resolvePath({ ...root, folder: escapeGlob(root.folder), mounts: Object.fromEntries(mounts) }, pattern);
}

/** As `commandLinePath`. Only what the user typed is a glob: not the working folder. */
export function commandLineGlob(typed: string): string {
  const path = commandLinePath(typed);
  return isS3(path) || /^(file:)?\//.test(typed) ? path : resolve(escapeGlob(process.cwd()), typed);
}

export const isGlob = (pattern: string): boolean => /[*?[{]/.test(pattern.replace(/\\./gs, ""));

/**
 * The files and folders that a pattern matches, in order. A name that matches nothing as a glob is tried as it stands,
 * so a folder called `data[old]` needs no escapes.
 */
export async function expandGlob(store: Store, pattern: string): Promise<Entry[]> {
  const matches = new Map<string, Entry>();
  for (const alternative of expandFolderBraces(pattern)) {
    const top = isS3(alternative) ? `s3://${splitS3(alternative).bucket}` : "/";
    // In a key, two slashes are not one.
    const names = alternative
      .slice(top.length)
      .split("/")
      .filter((name, index) => name || (isS3(top) && index > 0));
    if (names.some((name) => unescapeGlob(name) === "..")) {
      throw new Refusal(`${pattern} hides ".." in braces or escapes, where it could climb out of the root.`);
    }
    for (const entry of await matchBelow(store, top, names)) matches.set(entry.path, entry);
  }
  return [...matches.values()].sort((a, b) => comparePaths(a.path, b.path));
}

/** What a Hadoop path or glob matches. The root's own name is never read as a glob. */
export function matchPaths(store: Store, root: Root, pattern: string): Promise<Entry[]> {
  return expandGlob(store, resolveGlob(root, pattern));
}

async function matchBelow(store: Store, folder: string, names: string[]): Promise<Entry[]> {
  const globAt = names.findIndex(isGlob);
  if (globAt < 0) {
    const entry =
      (await store.stat(below(folder, names.map(unescapeGlob)))) ?? (await statWithBackslashes(store, folder, names));
    return entry ? [entry] : [];
  }
  const entries = await matchName(store, below(folder, names.slice(0, globAt).map(unescapeGlob)), names[globAt]!);
  const rest = names.slice(globAt + 1);
  if (rest.length === 0) return entries;
  const folders = entries.filter((entry) => entry.kind === "folder");
  return (await Promise.all(folders.map(({ path }) => matchBelow(store, path, rest)))).flat();
}

const below = (folder: string, names: string[]) => (names.length === 0 ? folder : joinPath(folder, ...names));

const statWithBackslashes = async (store: Store, folder: string, names: string[]) =>
  names.some((name) => name.includes("\\")) ? store.stat(below(folder, names)) : undefined;

async function matchName(store: Store, folder: string, glob: string): Promise<Entry[]> {
  const entries = await store.list(folder);
  const expression = expressionOf(glob);
  const matches = entries.filter(({ path }) => expression?.test(nameOf(path)));
  if (matches.length > 0) return matches;
  const literal = entries.filter(({ path }) => nameOf(path) === glob);
  if (expression || literal.length > 0) return literal;
  throw new Refusal(`${joinPath(folder, glob)} is not a valid pattern: check its brackets and braces.`);
}

/** Undefined if the glob is malformed. */
function expressionOf(glob: string): RegExp | undefined {
  const literal = (character: string) => `\\u{${character.codePointAt(0)!.toString(16)}}`;
  let depth = 0;
  const source = glob.replace(/\\(.)|\[([!^]?)((?:\\.|[^\]])+)\]|\*+|./gsu, (token, escaped, negation, set) => {
    if (escaped) return literal(escaped);
    if (set)
      return `[${negation ? "^" : ""}${set.replace(/\\.|[^-]/gsu, (member: string) => literal(unescapeGlob(member)))}]`;
    if (token.startsWith("*")) return ".*";
    if (token === "?") return ".";
    if (token === "[") return "(";
    if (token === "," && depth > 0) return "|";
    if (token === "{") depth++;
    else if (token === "}" && depth > 0) depth--;
    else return literal(token);
    return token === "{" ? "(?:" : ")";
  });
  try {
    return new RegExp(`^(?:${source})$`, "su");
  } catch {
    return undefined;
  }
}

/** Globs match one name at a time, so braces that hold a slash are multiplied out first. */
function expandFolderBraces(pattern: string): string[] {
  const finished: string[] = [];
  const waiting = [pattern];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    const group = bracesWithSlash(next);
    if (!group) finished.push(next);
    else {
      const choices = splitOutsideBraces(next.slice(group.open + 1, group.close));
      for (const choice of choices) waiting.push(next.slice(0, group.open) + choice + next.slice(group.close + 1));
    }
    if (finished.length > MAX_ALTERNATIVES) throw new Refusal(`${pattern} has over ${MAX_ALTERNATIVES} alternatives.`);
  }
  return finished;
}

function bracesWithSlash(pattern: string): { open: number; close: number } | undefined {
  const opened: number[] = [];
  for (const { 0: token, index } of pattern.matchAll(/\\.|[{}]/gs)) {
    if (token === "{") opened.push(index);
    const open = token === "}" ? opened.pop() : undefined;
    if (open !== undefined && opened.length === 0 && pattern.slice(open, index).includes("/"))
      return { open, close: index };
  }
  return undefined;
}

function splitOutsideBraces(text: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/\\.|[{},]/gs)) {
    if (token === "{") depth++;
    if (token === "}" && depth > 0) depth--;
    if (token === "," && depth === 0) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}
