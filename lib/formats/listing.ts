// Which files a job reads, by the rules of Hadoop's FileInputFormat.
import { Refusal } from "../errors.ts";
import { isHidden } from "../store/paths.ts";
import { type Entry, readable } from "../store/store.ts";
import type { FormatContext, InputFile } from "./format.ts";
import { expandGlob, isGlob, unescapeGlob } from "./globs.ts";

const RECURSIVE = "mapreduce.input.fileinputformat.input.dir.recursive";
const IGNORE_FOLDERS = "mapreduce.input.fileinputformat.input.dir.nonrecursive.ignore.subdirs";

/** The files that `patterns` (store paths, with globs) name, in order. One that is named twice is listed twice. */
export async function listInputs(patterns: string[], context: FormatContext): Promise<InputFile[]> {
  if (patterns.length === 0) throw new Refusal("The job has no input path.");
  const files: Entry[][] = [];
  for (const pattern of patterns) {
    const matches = await expandGlob(context.store, pattern);
    const visible = matches.filter(isVisible);
    if (visible.length === 0) throw new Refusal(whyNothing(pattern, matches));
    for (const entry of visible) files.push(entry.kind === "file" ? [entry] : await filesOf(entry, context));
  }
  return files
    .flat()
    .filter(isData)
    .map(readable)
    .map(({ path, size, version }) => ({ path, size, version }));
}

const isVisible = ({ path }: Entry) => !isHidden(path);

/** Neither the marker that older S3 file systems leave for a folder, nor the index of an lzop file. */
const isData = ({ path }: Entry) => !path.endsWith("_$folder$") && !path.endsWith(".lzo.index");

function whyNothing(pattern: string, hidden: Entry[]): string {
  if (isGlob(pattern)) return `Input Pattern ${unescapeGlob(pattern)} matches 0 files.`;
  const reason = hidden.length > 0 ? ' (names that start with "_" or "." are hidden from jobs)' : "";
  return `Input path does not exist: ${unescapeGlob(pattern)}${reason}`;
}

async function filesOf(folder: Entry, context: FormatContext): Promise<Entry[]> {
  const { store, conf } = context;
  const files: Entry[][] = [];
  for (const entry of (await store.list(folder.path)).filter(isVisible)) {
    if (entry.kind === "file") files.push([entry]);
    else if (conf.boolean(RECURSIVE)) files.push(await filesOf(entry, context));
    else if (!conf.boolean(IGNORE_FOLDERS)) {
      throw new Refusal(
        `Not a file: ${entry.path}. Set ${RECURSIVE}=true to read the folders inside an input, or ${IGNORE_FOLDERS}=true to skip them.`,
      );
    }
  }
  return files.flat();
}
