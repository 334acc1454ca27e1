// Installs the locked packages unless they are there already, so that a fresh clone needs no step of its own.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const packagesIn = (file) => {
  const url = new URL(file, root);
  return existsSync(url) ? JSON.parse(readFileSync(url, "utf8")).packages : {};
};

const installed = packagesIn("node_modules/.package-lock.json");
const isMissing = ([path, { version, optional }]) => path && !optional && installed[path]?.version !== version;
if (Object.entries(packagesIn("package-lock.json")).some(isMissing)) {
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { cwd: root, stdio: ["ignore", 2, 2] });
}
