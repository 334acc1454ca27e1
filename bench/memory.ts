// npm run bench:memory: ten times the input should take at most twelve times as long, in under 1 GB.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { job } from "./commands.ts";
import { inputFile } from "./inputs.ts";
import { folder, measure } from "./measure.ts";

const CASES = {
  "sort of 2 GB": { command: job("jobs/sort.ts"), kind: "tera", bytes: 2e9 },
  "one key with 100 million values": { command: job("jobs/one-key.ts"), kind: "distinct", bytes: 1e9 },
  "50 million distinct keys": { command: job("jobs/word-count.ts"), kind: "distinct", bytes: 5e8 },
};

const output = join(folder, "output");
async function run(command, kind, bytes) {
  const input = inputFile(folder, kind, bytes);
  rmSync(output, { recursive: true, force: true });
  return measure(command(input, output));
}

for (const [name, { command, kind, bytes }] of Object.entries(CASES)) {
  const tenth = await run(command, kind, bytes / 10);
  const whole = await run(command, kind, bytes);
  const growth = (whole.seconds / tenth.seconds).toFixed(1);
  console.log(
    `${name}: ${whole.seconds.toFixed(1)} s, ${growth}× the time of a tenth, ${whole.megabytes.toFixed(0)} MB at its peak`,
  );
}
rmSync(output, { recursive: true });
