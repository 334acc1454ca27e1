// Has Maven resolve java/jars/NAME.xml, and writes NAME.lock: each jar's SHA-256 and its path in a Maven repository.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const name = process.argv[2];
if (!name) throw new Error("Usage: node scripts/pin-jars.js NAME");
const set = fileURLToPath(new URL(`../java/jars/${name}`, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "pin-jars-"));

/** The class path in Maven's order, with each jar's place in the local repository. */
function resolveClasspath(...options) {
  const listing = join(scratch, "classpath");
  const goal = ["dependency:build-classpath", "-DincludeScope=runtime", `-Dmdep.outputFile=${listing}`, ...options];
  execFileSync("mvn", ["-q", "-B", "--strict-checksums", "-f", `${set}.xml`, ...goal], { stdio: "inherit" });
  return readFileSync(listing, "utf8").split(delimiter);
}

const files = resolveClasspath();
const paths = resolveClasspath("-Dmdep.localRepoProperty=.").map((path) => path.slice("./".length));
const checksums = files.map((file) => createHash("sha256").update(readFileSync(file)).digest("hex"));
writeFileSync(`${set}.lock`, paths.map((path, index) => `${checksums[index]}  ${path}\n`).join(""));
rmSync(scratch, { recursive: true });
