import { spawnSync } from "node:child_process";
import { hasShared } from "./folders.ts";

/** The public test data, as something that a test needs. */
export const SHARED = "../shared";
export const JAVA = ["java", "javac", "jar", "mvn"];

/** Options for a test that needs only Node, but too much time for `npm test`. A whole file says so in a module tag. */
export const SLOW = { tags: ["slow"] };

const isInstalled = (command) => spawnSync("sh", ["-c", 'command -v "$0"', command]).status === 0;

/** Options for a test that is skipped, with this reason, if `isSkipped`. */
export const skippedIf = (isSkipped, reason) => (isSkipped ? { skip: true, meta: { skipped: reason } } : {});

/**
 * Options for a test that needs these commands, or SHARED. A command leaves it out of `npm test`. Where one is missing,
 * `npm run test:all` skips the test and says why, and in CI that counts as a failure.
 */
export function needs(...wanted) {
  const commands = wanted.filter((each) => each !== SHARED);
  const missing = commands.filter((command) => !isInstalled(command));
  const tags = commands.length > 0 ? ["slow"] : [];
  if (missing.length > 0)
    return { tags, skip: true, meta: { skipped: `need ${missing.join(" and ")}`, lacksTool: true } };
  return { tags, ...skippedIf(wanted.includes(SHARED) && !hasShared, `read ${SHARED}, which is absent`) };
}
