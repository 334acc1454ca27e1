import { basename } from "node:path";
import { defineJob } from "windrow";

export default defineJob<string, string>({
  map(line, emit, context) {
    for (const word of new Set(line.toLowerCase().match(/\p{L}+/gu))) emit(word, basename(context.file));
  },
  reduce: (word, files, emit) => emit(word, [...new Set(files)].sort().join(",")),
});
