import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * A PATH whose `java`, kept in `folder`, has no optimizing compiler. A test's JVM ends before that has paid for itself,
 * and without it takes half the processor time.
 */
export function pathWithQuickJava(folder) {
  const { PATH = "" } = process.env;
  const java = PATH.split(delimiter)
    .map((each) => join(each, "java"))
    .find((file) => existsSync(file));
  if (!java) return PATH;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "java"), `#!/bin/sh\nexec '${java}' -XX:TieredStopAtLevel=1 "$@"\n`, { mode: 0o755 });
  return folder + delimiter + PATH;
}
