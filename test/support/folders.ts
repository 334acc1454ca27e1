import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

export const project = fileURLToPath(new URL("../..", import.meta.url));

/** A path in the public test data, which is not part of the project. A test that reads it `needs(SHARED)`. */
export const shared = (path) => join(project, "../shared", path);
export const hasShared = existsSync(shared("corpus"));

/** A new folder holding `files` (relative path to content), removed when the test file ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(process.env.WINDROW_TEST_SCRATCH, "f-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Every file below `folder`, as relative path to content. */
export function filesIn(folder, encoding = "utf8") {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.sort().map((path) => [relative(folder, path), readFileSync(path, encoding)]));
}
