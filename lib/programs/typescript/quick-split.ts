// V8 leaves compiled code for C++ at every call of `split`, which is the first thing that most mappers do with a line.
// Done with `indexOf` and `slice`, it is compiled into the mapper, and takes about half the time.

/** `text.split(separator, limit)`, for a separator that is not empty. Its source goes into code bundles. */
export function quickSplit(text: string, separator: string, limit?: number): string[] {
  const most = limit === undefined ? text.length + 1 : limit >>> 0;
  const pieces: string[] = [];
  for (let from = 0; from <= text.length && pieces.length < most; ) {
    const found = text.indexOf(separator, from);
    const end = found < 0 ? text.length : found;
    // Unlike `push`, this is compiled in, though the array begins as one of numbers.
    pieces[pieces.length] = text.slice(from, end);
    from = end + separator.length;
  }
  return pieces;
}
