// Finds the files that a module reads from beside itself, as in `new URL("./lookup.csv", import.meta.url)`, so that they
// can be shipped with it. A code bundle lists them in a comment at its end.
import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import * as v from "valibot";

const FileReference = v.object({
  /** From the folder of the job's file. Absent where only running the code would tell. */
  path: v.optional(v.string()),
  /** The file and line that name it. */
  at: v.string(),
});
export type FileReference = v.InferOutput<typeof FileReference>;

const COMMENT = "\n//# windrowFiles=";

export const commentFor = (references: FileReference[]): string => `${COMMENT}${JSON.stringify(references)}\n`;

export function referencesIn(code: string): FileReference[] {
  const start = code.lastIndexOf(COMMENT);
  return start < 0 ? [] : v.parse(v.array(FileReference), JSON.parse(code.slice(start + COMMENT.length)));
}

export const asksWhereItIs = (source: string): boolean => /\bimport\.meta\b|\b__(dir|file)name\b/.test(source);

/** A string, or a template up to its first `${`. */
const TEXT = /["'`]((?:[^"'`$\n]|\$(?!\{))*)(["'`]|\$\{)/g;
const URL_CALL = /\bURL\(\s*((?:[^()]|\([^()]*\))*?),\s*import\.meta\.url\s*,?\s*\)/g;
const PATH_CALL = /\b(?:join|resolve)\((?:[^()"'`]|\((?:[^()]|\([^()]*\))*\))*((?:["'`][^"'`\n]*["'`][\s,]*)+)/g;
/** `${folder}/name`, and folder + "/name". */
const APPENDED = /(?:\}|\+\s*["'`])\/([^"'`$\n]+)/g;

/** `file` is the local path of the module, and `folder` that of the job. */
export function findReferences(source: string, file: string, folder: string): FileReference[] {
  const here = dirname(file);
  const at = (index: number) => `${relative(folder, file)}:${source.slice(0, index).split("\n").length}`;
  const leadsHere = (name: string) => /^(\.\.(\/|$))*$/.test(relative(here, join(here, name)));
  const found = (name: string, index: number): FileReference[] =>
    !leadsHere(name) && existsSync(join(here, name))
      ? [{ path: relative(folder, join(here, name)), at: at(index) }]
      : [];

  const urls = [...source.matchAll(URL_CALL)].flatMap(({ 1: argument = "", index }) => {
    const [first] = argument.matchAll(TEXT);
    const known = first?.index === 0 ? first[1]! : "";
    if (first?.[0] === argument.trim()) return found(decodeName(known), index);
    const inFolder = found(decodeName(known.slice(0, known.lastIndexOf("/") + 1)), index);
    return inFolder.length > 0 ? inFolder : [{ at: at(index) }];
  });
  const paths = [...source.matchAll(PATH_CALL)].flatMap(({ 1: texts = "", index }) => {
    const names = [...texts.matchAll(TEXT)];
    const cut = names.findIndex((name) => name[2] === "${");
    const known = names.slice(0, cut < 0 ? undefined : cut + 1).map((name) => name[1]);
    return found(cut < 0 ? known.join("/") : known.join("/").replace(/[^/]*$/, ""), index);
  });
  const appended = [...source.matchAll(APPENDED)].flatMap(({ 1: name = "", index }) => found(name, index));
  return [...urls, ...paths, ...appended];
}

const decodeName = (text: string) =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
