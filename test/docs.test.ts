// Runs the commands that the manual shows, among files with the names that it uses.

import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, project } from "./support/folders.ts";
import { needs } from "./support/needs.ts";
import { codeBlocks, sh } from "./support/shell.ts";

const NOT_SELF_CONTAINED = [
  /--stack|s3:\/\//,
  // A server, or a run that an earlier command began.
  /^windrow (localstack|serve|jobs?|admin)\b/,
  // A jar that must be built first, as in the test of the examples.
  /^windrow jar|java-word-count/,
  // The output of the command before it.
  /^windrow fs -cat 'counts/,
  // A placeholder.
  / (ID|OUTPUT|PATH)\b/,
];

const read = (path) => readFileSync(join(project, path), "utf8");
const pages = ["README.md", ...readdirSync(join(project, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);

function commandsOf(page) {
  return codeBlocks(read(page), "sh")
    .flatMap((block) => block.replaceAll("\\\n", "").split("\n"))
    .map((line) => line.replace(/\s+# .*/, "").replace(/^ *(npx )?/, ""))
    .filter((line) => line.startsWith("windrow ") && !NOT_SELF_CONTAINED.some((sign) => sign.test(line)));
}

/** What `command` means by job.ts. */
function jobOf(page, command) {
  if (command.includes("customers=")) return read("examples/join/job.ts");
  const shown = codeBlocks(read(page), "ts").find((code) => /from "windrow".*default defineJob/s.test(code));
  return shown ?? read("examples/word-count/job.ts");
}

/** What a reader has at hand: a job, the examples, and some data. */
function deskWith(job) {
  const desk = folderWith({
    "job.ts": job,
    "README.md": "make hay\n",
    "books/one.txt": "make hay\n",
    "logs/today.gz": gzipSync("hill,2026-06-01,4.0\n"),
    "readings/today": "hill\t4\n",
    "visits/today": "hill\t40\n",
    "out/part-r-00000": "hay\t1\n",
    "data/.keep": "",
    "map.py": read("examples/python-streaming/mapper.py"),
    "sum.py": read("examples/python-streaming/reducer.py"),
    "customers.csv": read("examples/join/customers.csv"),
    "orders.jsonl": read("examples/join/orders.jsonl"),
  });
  cpSync(join(project, "examples"), join(desk, "examples"), { recursive: true });
  for (const app of ["logs", "nightly"])
    cpSync(join(desk, "examples/word-count"), join(desk, "apps", app), { recursive: true });
  return desk;
}

const commands = pages.flatMap((page) => commandsOf(page).map((command) => [page, command]));

for (const [page, command] of commands) {
  const tools = command.includes(".py") ? ["python3"] : /^windrow (pig|hive)/.test(command) ? ["java"] : [];
  test(`${page}: ${command} succeeds`, needs("bash", ...tools), async () => {
    const desk = deskWith(jobOf(page, command));
    expect(await sh(`${command.replace("--root /data", "--root data")}; echo "status $?"`, desk)).toMatch(
      /status 0\n$/,
    );
  });
}

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("the links of %s lead somewhere", (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(project, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the architecture lists the layers that the imports are held to", () => {
  const firstCells = read("docs/architecture.md")
    .match(/^\| `[^|]*/gm)
    .join();
  const [, layers] = /const layers = \[(.*?)\]/s.exec(read(".dependency-cruiser.cjs"));
  expect(firstCells.match(/\w+/g)).toEqual(layers.match(/\w+/g));
});
