// V8 leaves compiled code for C++ at every call of `split`, which is the first thing that most mappers do with a line.
// Done with `indexOf` and `slice`, it is compiled into the mapper, and takes about half the time.
const nativeSplit = String.prototype.split;

/** `String.prototype.split`, with the same result for any arguments. */
export function quickSplit(this: unknown, separator: unknown, limit?: unknown): string[] {
  const isPlain =
    typeof separator === "string" && separator !== "" && (limit === undefined || typeof limit === "number");
  if (typeof this !== "string" || !isPlain) return Reflect.apply(nativeSplit, this, [separator, limit]);
  const most = limit === undefined ? this.length + 1 : limit >>> 0;
  const pieces: string[] = [];
  for (let from = 0; from <= this.length && pieces.length < most; ) {
    const found = this.indexOf(separator, from);
    const end = found < 0 ? this.length : found;
    // Unlike `push`, this is compiled in, though the array begins as one of numbers.
    pieces[pieces.length] = this.slice(from, end);
    from = end + separator.length;
  }
  return pieces;
}
