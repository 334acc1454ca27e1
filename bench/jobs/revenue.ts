import { defineJob } from "windrow";

export default defineJob({
  map(line, emit) {
    const [address, , , revenue] = line.split(",", 4);
    emit(address.slice(0, 7), Number(revenue));
  },
  combine: (a, b) => a + b,
});
