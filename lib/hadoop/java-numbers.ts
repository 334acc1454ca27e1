// Numbers as Java prints them. Before version 19, Java sometimes prints more digits than a number needs; these never do.

/** Java's `Double.toString`. */
export function javaDouble(value: number): string {
  const shortest = value.toExponential();
  return laidOut(value, shortest.includes(".") ? shortest : value.toExponential(1));
}

/** Java's `Float.toString`. */
export function javaFloat(value: number): string {
  const float = Math.fround(value);
  let decimals = 1;
  while (decimals < 8 && Math.fround(Number(float.toExponential(decimals))) !== float) decimals++;
  return laidOut(float, float.toExponential(decimals));
}

function laidOut(value: number, exponential: string): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7) return exponential.replace(/e\+?/, "E");
  const plain = String(Number(exponential));
  return plain.includes(".") ? plain : `${plain}.0`;
}
