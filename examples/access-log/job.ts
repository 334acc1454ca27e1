import { defineJob } from "windrow";

/** The path, status and size in a line of Apache's or nginx's access log. */
const REQUEST = /\] "[A-Z]+ ([^ ?"]+)[^"]*" (\d{3}) (\d+|-)/;

interface Traffic {
  requests: number;
  errors: number;
  bytes: number;
}

const add = (a: Traffic, b: Traffic): Traffic => ({
  requests: a.requests + b.requests,
  errors: a.errors + b.errors,
  bytes: a.bytes + b.bytes,
});

export default defineJob<string, Traffic>({
  map(line, emit, context) {
    const [, path, status, size] = REQUEST.exec(line) ?? [];
    if (path) emit(path, { requests: 1, errors: Number(status) >= 400 ? 1 : 0, bytes: Number(size) || 0 });
    else context.count("Log", "Malformed lines");
  },
  combine: add,
  // Each mapper has folded its own share, so a path may still have several values.
  reduce: (path, shares, emit) => emit({ path, ...[...shares].reduce(add) }),
  output: "csv",
  reducers: 1,
});
