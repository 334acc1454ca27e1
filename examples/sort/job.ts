import { defineJob } from "windrow";

// A line is a field's name and its yield. A number as the key sorts by its value: 9 comes before 10.
export default defineJob<number, string>({
  map(line, emit) {
    const [field = "", tonnes] = line.split(",");
    emit(Number(tonnes), field);
  },
  order: "total",
});
