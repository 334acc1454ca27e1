// The licences of the packages whose code is inside the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const LEGAL_FILE = /^(licen[cs]e|notice|copying)/i;

/** `sources` are the bundled files, as paths from `root`. */
export function noticesFor(root, sources) {
  const folders = new Set(sources.flatMap((file) => PACKAGE_FOLDER.exec(file.replace(/^\(disabled\):/, "")) ?? []));
  const packages = [...folders].map((folder) => describe(resolve(root, folder)));
  packages.sort((a, b) => a.title.localeCompare(b.title));

  // Many packages share one text.
  const titlesOf = new Map();
  for (const { title, text } of packages) titlesOf.set(text, (titlesOf.get(text) ?? new Set()).add(title));
  const sections = [...titlesOf].map(([text, titles]) => `${[...titles].join("\n")}\n\n${text}\n`);
  return ["windrow's bundles hold code from these packages.\n", ...sections].join(`\n${"=".repeat(80)}\n`);
}

function describe(folder) {
  const { name, version, license = "see below" } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LEGAL_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  return {
    title: `${name} ${version} (${license})`,
    text: texts.join("\n\n") || "These ship no text of their licence.",
  };
}
