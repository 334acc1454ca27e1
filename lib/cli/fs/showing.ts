// The commands that print what files hold.
import { decodeFile } from "../../formats/decode-file.ts";
import { readable } from "../../store/store.ts";
import type { FsCommand, Match, Shell } from "./shell.ts";
import { problem } from "./shell.ts";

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
