import { defineJob } from "windrow";

// How often each status of 400 or more was given.
export default defineJob({
  map(line, emit) {
    const [, , status] = line.split(" ");
    if (status && Number(status) >= 400) emit(status, 1);
  },
  combine: (a, b) => a + b,
});
