import { defineJob } from "windrow";

// Words are what Hadoop's own WordCount takes them to be: anything between spaces, tabs and form feeds.
export default defineJob({
  map(line, emit) {
    for (const word of line.split(/[ \t\f]/)) if (word) emit(word, 1);
  },
  combine: (a, b) => a + b,
});
