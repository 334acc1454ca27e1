// Bundles the package into dist/. Code that a command does not need stays in chunks that it never loads.
import { chmodSync, cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildQuickStart } from "./build-quick-start.js";
import { noticesFor } from "./notices.js";

const root = fileURLToPath(new URL("..", import.meta.url));

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // The last two are ssh2's optional native code, which it does without.
  external: ["esbuild", "aws-cdk-lib", "constructs", "cpu-features", "*.node"],
  logLevel: "warning",
  metafile: true,
};

const bundle = (outdir, entryPoints, options) =>
  build({
    ...common,
    entryPoints,
    outdir,
    splitting: true,
    format: "esm",
    // Bundled CommonJS packages still call require() for Node's own modules, and read __dirname.
    banner: {
      js: 'import { createRequire as __require__ } from "node:module"; const require = __require__(import.meta.url);',
    },
    define: { __dirname: "import.meta.dirname" },
    ...options,
  });

/** What `builtFile` must find, in a function as on this machine. */
const everywhere = {
  hadoop: "lib/cli/hadoop.ts",
  "action-worker": "lib/actions/custom/worker.ts",
};

const worker = "lib/engines/workers/worker.ts";

// The declarations take as long as all the rest, so declarations.js makes them, and they are left as they are.
mkdirSync(`${root}dist`, { recursive: true });
for (const name of readdirSync(`${root}dist`)) {
  if (name !== "types") rmSync(`${root}dist/${name}`, { recursive: true });
}
const builds = await Promise.all([
  buildQuickStart("dist", { windrow: "lib/cli/main.ts", worker }, common),
  buildQuickStart("dist/lambda", { worker }, common),
  bundle("dist", {
    index: "lib/index.ts",
    testing: "lib/testing/index.ts",
    cdk: "cdk/index.ts",
    "cdk-app": "cdk/app.ts",
    "cdk-performer": "cdk/performer.ts",
    ...everywhere,
  }),
  bundle(
    "dist/lambda",
    {
      main: "functions/main.ts",
      runtime: "functions/runtime.ts",
      start: "functions/start.ts",
      tick: "functions/tick.ts",
      ...everywhere,
    },
    // Names are kept for the stack traces in logs.
    { minifyWhitespace: true, minifySyntax: true },
  ),
  build({
    absWorkingDir: root,
    entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map(
      (name) => `lib/server/console/browser/${name}`,
    ),
    outdir: "dist/console",
    bundle: true,
    format: "esm",
    minify: true,
    metafile: true,
    loader: { ".html": "copy", ".svg": "copy" },
  }),
  // A script of its own, which goes in front of each compiled Hog program.
  build({
    absWorkingDir: root,
    entryPoints: ["lib/programs/hog/runtime/index.ts"],
    outfile: "dist/hog-runtime.js",
    bundle: true,
    globalName: "hog",
    target: "node20",
  }),
]);
cpSync(`${root}lib/localstack/server`, `${root}dist/localstack`, { recursive: true });
cpSync(`${root}template`, `${root}dist/template`, { recursive: true });

const bzip2 = createRequire(root).resolve("bzip2-wasm/bzip2-1.0.8/bzip2.wasm");
const sources = builds.flat().flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
const notices = noticesFor(root, [...sources, bzip2]);
for (const folder of ["dist", "dist/lambda"]) {
  // Every function can then name the jars of the share lib, whose paths come from these files.
  cpSync(`${root}java`, `${root}${folder}/java`, { recursive: true, filter: (path) => path !== `${root}java/test` });
  cpSync(bzip2, `${root}${folder}/bzip2.wasm`);
  writeFileSync(`${root}${folder}/THIRD-PARTY-NOTICES.txt`, notices);
}
writeFileSync(`${root}dist/lambda/package.json`, '{ "type": "module" }\n');
chmodSync(`${root}dist/windrow.cjs`, 0o755);
