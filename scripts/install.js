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
  console.error("Installing the packages that windrow is built with…");
  // An npm that runs `prepare` passes its own options down, and these two would make this install nothing here.
  const options = "--include=dev --ignore-scripts --no-audit --no-fund --global=false --dry-run=false";
  execSync(`npm ci ${options}`, { cwd: root, stdio: ["ignore", 2, 2] });
}
