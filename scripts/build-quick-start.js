// Builds an entry point for the quickest start: one CommonJS file, in which each module runs when it is first imported.
// Split into ES modules, a small job loads a hundred files. Packages go in files of their own, read only if they are used.
import { isBuiltin } from "node:module";
import { build } from "esbuild";

/** Every run needs these. */
const INLINE = ["valibot", "commander", "es-module-lexer"];

const DEFINE_URL = 'const __url__ = require("node:url").pathToFileURL(__filename).href;';

/** A default import of CommonJS is the whole module. So a package's default export becomes that, with the rest on it. */
const KEEP_DEFAULT = `if (module.exports.__esModule && module.exports.default) {
  const { default: main, ...named } = module.exports;
  module.exports = Object.assign(main, named);
}`;

export async function buildQuickStart(outdir, entryPoints, common) {
  const options = {
    ...common,
    outdir,
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    minifyWhitespace: true,
    banner: { js: DEFINE_URL },
    define: { "import.meta.url": "__url__" },
  };
  const packages = {};
  const strict = { js: `"use strict";${DEFINE_URL}` };
  const own = await build({ ...options, entryPoints, banner: strict, plugins: [setAside(packages, common.external)] });
  return [own, await build({ ...options, entryPoints: packages, footer: { js: KEEP_DEFAULT } })];
}

/** Points each import of a package at its own bundle, and notes in `packages` what to build that from. */
function setAside(packages, external) {
  return {
    name: "set-aside",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
        if (kind === "entry-point" || isBuiltin(path) || [...INLINE, ...external].includes(path)) return undefined;
        return { path, namespace: "package" };
      });
      onResolve({ filter: /^\.\/packages\//, namespace: "package" }, ({ path }) => ({ path, external: true }));
      onLoad({ filter: /./, namespace: "package" }, ({ path }) => {
        const name = `packages/${path.replace("@", "").replace(/\W+/g, "-")}`;
        packages[name] = path;
        return { contents: `module.exports = require("./${name}.cjs");` };
      });
    },
  };
}
