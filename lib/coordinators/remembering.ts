/** Calls `call` once for each key. */
export function remembering<Result>(call: (key: string) => Result): (key: string) => Result {
  const known = new Map<string, Result>();
  return (key) => {
    const result = known.get(key) ?? call(key);
    known.set(key, result);
    return result;
  };
}
