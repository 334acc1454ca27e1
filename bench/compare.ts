// npm run bench -- [WORKLOAD…] [--megabytes N] [--runs N] [--chart FILE]
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { drawChart } from "./chart.ts";
import { inputFile } from "./inputs.ts";
import { folder, measure, median } from "./measure.ts";
import { WORKLOADS } from "./workloads.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    megabytes: { type: "string", default: "512" },
    runs: { type: "string", default: "3" },
    chart: { type: "string" },
  },
});

/** The contenders take turns, so that a change in the machine's speed meets them all. */
async function compare(name) {
  if (!WORKLOADS[name]) throw new Error(`There is no workload ${name}. Try ${Object.keys(WORKLOADS).join(", ")}.`);
  const { input: kind, bytes = Number(values.megabytes) * 1e6, digest, contenders } = WORKLOADS[name];
  const input = inputFile(folder, kind, bytes);
  const output = join(folder, "output");
  const runs = Object.fromEntries(Object.keys(contenders).map((contender) => [contender, []]));
  let answer;
  for (let round = 0; round < Number(values.runs); round++) {
    for (const [contender, command] of Object.entries(contenders)) {
      rmSync(output, { recursive: true, force: true });
      runs[contender].push(await measure(command(input, output, folder)));
      const given = await digest(output);
      answer ??= given;
      if (given !== answer) throw new Error(`In ${name}, ${contender} gave another output than the first contender.`);
    }
  }
  rmSync(output, { recursive: true });
  return Object.entries(runs).map(([contender, all]) => ({
    contender,
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
  }));
}

const results = {};
for (const name of positionals.length > 0 ? positionals : Object.keys(WORKLOADS)) {
  results[name] = await compare(name);
  const [first, ...others] = results[name];
  console.log(
    `${name}: ${first.contender} ${first.seconds.toFixed(2)} s, ${first.megabytes.toFixed(0)} MB at its peak`,
  );
  for (const { contender, seconds } of others) {
    console.log(`  ${(seconds / first.seconds).toFixed(2)}× as fast as ${contender} (${seconds.toFixed(2)} s)`);
  }
}
if (values.chart) writeFileSync(values.chart, drawChart(results));
