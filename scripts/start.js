// Runs the word-count example into a temporary folder, and shows the words that it found most often.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const TOP_WORDS = 10;

const project = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "windrow-start-"));
const output = join(scratch, "output");

function countsIn(folder) {
  const parts = readdirSync(folder).filter((name) => name.startsWith("part-"));
  const lines = parts.flatMap((name) => readFileSync(join(folder, name), "utf8").split("\n")).filter(Boolean);
  return lines.map((line) => line.split("\t")).map(([word, count]) => ({ word, count: Number(count) }));
}

try {
  const args = ["run", "examples/word-count", "--output", output, ...process.argv.slice(2)];
  console.error(`$ windrow ${args.join(" ")}`);
  const { status } = spawnSync(process.execPath, ["dist/windrow.cjs", ...args], { cwd: project, stdio: "inherit" });
  process.exitCode = status ?? 1;
  if (status === 0) {
    const counts = countsIn(output).sort((a, b) => b.count - a.count || a.word.localeCompare(b.word));
    console.log("\nTop words:");
    for (const { word, count } of counts.slice(0, TOP_WORDS)) console.log(`  ${word.padEnd(12)}${count}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
