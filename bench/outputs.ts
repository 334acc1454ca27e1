// Digests of an output folder, which are equal when two contenders gave the same answer.
import { createHash } from "node:crypto";
import { createReadStream, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const partsOf = (folder) =>
  readdirSync(folder)
    .filter((name) => !/^[._]/.test(name))
    .sort()
    .map((name) => join(folder, name));

/** The parts in name order, as one stream. */
export async function sameBytes(folder) {
  const hash = createHash("sha1");
  for (const part of partsOf(folder)) for await (const chunk of createReadStream(part)) hash.update(chunk);
  return hash.digest("hex");
}

/** Each key with its total, in any order. A sum of doubles depends on the order of adding, so it is rounded. */
export function sameTotals(folder) {
  const lines = partsOf(folder).flatMap((part) => readFileSync(part, "latin1").split("\n").filter(Boolean));
  const totals = lines.map((line) => line.split(/\t|, /)).map(([key, total]) => `${key} ${Number(total).toFixed(3)}`);
  return createHash("sha1").update(totals.sort().join("\n")).digest("hex");
}
