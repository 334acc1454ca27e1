// The commands that describe files, with Hadoop's columns, and those that print what files hold.
import { loginName } from "../../client/settings.ts";
import { Refusal } from "../../errors.ts";
import { decodeFile } from "../../formats/decode-file.ts";
import { sum } from "../../mapreduce/totals.ts";
import { listTree } from "../../store/copy.ts";
import { nameOf } from "../../store/paths.ts";
import { type Entry, readable } from "../../store/store.ts";
import { type FsCommand, type Match, problem, type Shell } from "./shell.ts";

const orHere = (paths: string[]) => (paths.length > 0 ? paths : ["."]);

const ls: FsCommand = {
  usage: "[-C] [-d] [-h] [-R] [-t] [-S] [-r] [PATH…]",
  summary: "list: names only, folders as files, sizes in units, recursively; by time or size, reversed",
  takes: [0, Infinity],
  run: (shell, paths, options) =>
    shell.eachMatch(orHere(paths), async (match) => {
      if (match.kind === "file" || options.has("-d")) return shell.print(lineOf(match, options));
      const children = await shell.children(match);
      if (children.length > 0 && !options.has("-R") && !options.has("-C"))
        await shell.print(`Found ${children.length} items`);
      await list(shell, children, options);
    }),
};

async function list(shell: Shell, entries: Match[], options: Set<string>): Promise<void> {
  if (options.has("-t")) entries.sort((a, b) => b.modified - a.modified);
  else if (options.has("-S")) entries.sort((a, b) => b.size - a.size);
  for (const entry of options.has("-r") ? entries.toReversed() : entries) {
    await shell.print(lineOf(entry, options));
    if (options.has("-R") && entry.kind === "folder") await list(shell, await shell.children(entry), options);
  }
}

/** A store keeps no modes, owners or replicas, so those columns show what HDFS would by default. */
function lineOf({ kind, size, modified, shown }: Match, options: Set<string>): string {
  if (options.has("-C")) return shown;
  const mode = kind === "folder" ? "drwxr-xr-x   -" : "-rw-r--r--   1";
  const localTime = timeOf(modified - new Date(modified).getTimezoneOffset() * 60_000).slice(0, -3);
  return `${mode} ${loginName()} supergroup ${sizeOf(size, options).padStart(10)} ${localTime} ${shown}`;
}

const timeOf = (milliseconds: number) => new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ");

function sizeOf(bytes: number, options: Set<string>): string {
  const power = options.has("-h") ? Math.floor(Math.log2(bytes) / 10) : 0;
  if (power < 1) return String(bytes);
  const scaled = bytes / 1024 ** power;
  return `${Number.isInteger(scaled) ? scaled : scaled.toFixed(1)} ${" KMGTPE"[power]}`;
}

const bytesBelow = async ({ store }: Shell, entry: Entry) =>
  entry.kind === "file" ? entry.size : sum(await store.list(entry.path, { recursive: true }), ({ size }) => size);

const du: FsCommand = {
  usage: "[-s] [-h] [PATH…]",
  summary: "show the size of each entry, or with -s of the whole",
  takes: [0, Infinity],
  async run(shell, paths, options) {
    const rows: { size: string; shown: string }[] = [];
    await shell.eachMatch(orHere(paths), async (match) => {
      for (const entry of options.has("-s") || match.kind === "file" ? [match] : await shell.children(match)) {
        rows.push({ size: sizeOf(await bytesBelow(shell, entry), options), shown: entry.shown });
      }
    });
    const width = rows.reduce((widest, { size }) => Math.max(widest, size.length), 0);
    for (const { size, shown } of rows) await shell.print([size.padEnd(width), size.padEnd(width), shown].join("  "));
  },
};

const count: FsCommand = {
  usage: "[-h] PATH…",
  summary: "count folders, files and bytes",
  takes: [1, Infinity],
  run: (shell, paths, options) =>
    shell.eachMatch(paths, async (match) => {
      const tree = match.kind === "folder" ? [match, ...(await listTree(shell.store, match.path))] : [match];
      const files = tree.filter(({ kind }) => kind === "file");
      const column = (number: number, width: number) => sizeOf(number, options).padStart(width);
      const bytes = sum(files, ({ size }) => size);
      await shell.print(
        [column(tree.length - files.length, 12), column(files.length, 12), column(bytes, 18), match.shown].join(" "),
      );
    }),
};

const TESTS: Record<string, (entry: Entry) => boolean> = {
  "-e": () => true,
  "-d": ({ kind }) => kind === "folder",
  "-f": ({ kind }) => kind === "file",
  "-s": ({ size }) => size > 0,
  "-z": ({ size }) => size === 0,
};

const test: FsCommand = {
  usage: "-e|-d|-f|-s|-z PATH",
  summary: "exit 0 if the path exists, is a folder, is a file, has bytes, has none",
  takes: [1, 1],
  async run(shell, [path = ""], options) {
    const holds = TESTS[[...options].join()];
    if (!holds) throw new Refusal("-test takes one of -e, -d, -f, -s and -z.");
    const matches = await shell.remote.matches(path);
    if (matches.length === 0 || !matches.every(holds)) shell.status = 1;
  },
};

const FACTS: Record<string, (entry: Entry) => string | number> = {
  "%b": ({ size }) => size,
  "%F": ({ kind }) => (kind === "folder" ? "directory" : "regular file"),
  "%n": ({ path }) => nameOf(path),
  "%y": ({ modified }) => timeOf(modified),
  "%Y": ({ modified }) => Math.floor(modified),
  "%%": () => "%",
};

const stat: FsCommand = {
  usage: "[FORMAT] PATH…",
  summary: "show %b bytes, %F kind, %n name, %y time in UTC, %Y time in milliseconds",
  takes: [1, Infinity],
  async run(shell, args) {
    const [format = "", ...paths] = args.length > 1 && args[0]?.includes("%") ? args : ["%y", ...args];
    const unknown = format.match(/%./g)?.find((fact) => !FACTS[fact]);
    if (unknown) throw new Refusal(`-stat has no ${unknown}. It has ${Object.keys(FACTS).join(" ")}.`);
    await shell.eachMatch(paths, (match) => shell.print(format.replace(/%./g, (fact) => String(FACTS[fact]?.(match)))));
  },
};

export const INSPECTING = { ls, du, count, test, stat };

const KILOBYTE = 1024;

const showing = (summary: string, content: (shell: Shell, file: Match) => AsyncIterable<Buffer>): FsCommand => ({
  usage: "[-ignoreCrc] PATH…",
  summary,
  takes: [1, Infinity],
  run: (shell, paths) =>
    shell.eachMatch(paths, async (file) => {
      if (file.kind === "folder") throw problem(file.shown, "Is a directory");
      for await (const chunk of content(shell, readable(file))) await shell.write(chunk);
    }),
});

export const SHOWING = {
  cat: showing("print files", (shell, file) => shell.bytesOf(file)),
  text: showing("print compressed, SequenceFile, Avro and Parquet files as text", ({ store }, file) =>
    decodeFile(store, file),
  ),
  head: showing("print the first kilobyte", (shell, file) => shell.bytesOf(file, 0, Math.min(file.size, KILOBYTE))),
  tail: showing("print the last kilobyte", (shell, file) => shell.bytesOf(file, Math.max(0, file.size - KILOBYTE))),
};
