import { defineJob } from "windrow";

// How often each page was asked for.
export default defineJob({
  map(line, emit) {
    const [, page] = line.split(" ");
    if (page) emit(page, 1);
  },
  combine: (a, b) => a + b,
});
