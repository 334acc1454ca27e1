import { defineJob } from "windrow";

// No combine: every value goes through the shuffle to one call of reduce.
export default defineJob({
  map: (line, emit) => emit("all", Number(line) % 100),
  reduce(key, values, emit) {
    let count = 0;
    for (const _ of values) count++;
    emit(key, count);
  },
});
