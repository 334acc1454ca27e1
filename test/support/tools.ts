import { spawnSync } from "node:child_process";

/** Whether these commands are on PATH. A missing one skips its tests with a message, and in CI fails them. */
export function hasTools(...commands) {
  const missing = commands.filter((command) => spawnSync("sh", ["-c", 'command -v "$0"', command]).status !== 0);
  if (missing.length === 0) return true;
  if (process.env.CI) throw new Error(`These tests need ${missing.join(" and ")}.`);
  console.warn(`Skipping the tests that need ${missing.join(" and ")}.`);
  return false;
}
