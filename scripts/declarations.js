// Writes dist/types: the declarations of the package's exports, and of nothing that they do not reach.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const types = join(root, "dist/types");

rmSync(types, { recursive: true, force: true });
execSync("npx tsc --project tsconfig.types.json --outDir dist/types", { cwd: root, stdio: ["ignore", 2, 2] });

const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const reached = new Set(Object.values(exports).flatMap((entry) => (entry.types ? join(root, entry.types) : [])));
for (const file of reached) {
  const imports = readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]*)\.ts"/g);
  for (const [, path] of imports) reached.add(join(dirname(file), `${path}.d.ts`));
}

for (const name of readdirSync(types, { recursive: true })) {
  const path = join(types, name);
  if (![...reached].some((file) => file.startsWith(path))) rmSync(path, { recursive: true, force: true });
}
