import { defineJob } from "windrow";

export default defineJob({
  map(line, emit) {
    for (const word of line.toLowerCase().match(/\p{L}+/gu) ?? []) emit(word, 1);
  },
  combine: (a, b) => a + b,
});
