// Runs the first commands of each example's README, in a copy of its folder.

import { cpSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, project } from "./support/folders.ts";
import { needs, SLOW } from "./support/needs.ts";
import { codeBlocks, sh } from "./support/shell.ts";

const examples = join(project, "examples");

function wordCounts(example) {
  const words = readFileSync(join(examples, example, "input/haymaking.txt"), "utf8").match(/\S+/g);
  return [...new Set(words)].map((word) => `${word}\t${words.filter((each) => each === word).length}`).sort();
}

/** The lines that each prints. */
const EXAMPLES = {
  "access-log": {
    prints: ["path,requests,errors,bytes", "/,2,0,1200", "/basket,1,0,45", "/favicon.ico,1,1,150", "/search,2,1,890"],
  },
  coordinator: { prints: ["404\t1", "404\t1", "500\t2"] },
  hog: {
    prints: [
      "Columns: page, requests, median, slowest",
      "/, 3, 15.0, 31",
      "/checkout, 2, 782.5, 910",
      "/search, 3, 120.0, 340",
    ],
  },
  "inverted-index": {
    prints: [
      "cut\tmowing.txt",
      "grass\tmowing.txt,tedding.txt",
      "hay\traking.txt",
      "lies\tmowing.txt",
      "rake\traking.txt",
      "the\tmowing.txt,raking.txt,tedding.txt",
      "turn\ttedding.txt",
    ],
  },
  "java-word-count": { tools: ["java", "javac", "jar"], prints: wordCounts("java-word-count") },
  join: {
    prints: [
      '{"name":"Harbour Books, Ltd","orders":2,"total":42.5}',
      '{"name":"Mill Lane Bakery","orders":0,"total":0}',
      "id,total",
      "3,4",
    ],
  },
  "python-streaming": { tools: ["python3"], prints: ["coast\t1.2", "hill\t5.0", "valley\t2.5"] },
  sessions: {
    prints: [
      "user,country,start,end,clicks,landing",
      "u1,IE,0,300,2,/",
      "u1,IE,1500,1500,1,/basket",
      "u2,NZ,60,60,1,/search",
      "u2,NZ,7200,7200,1,/",
      "u3,unknown,900,900,1,/",
    ],
  },
  sort: {
    prints: readFileSync(join(examples, "sort/input/yields.csv"), "utf8")
      .match(/.+/g)
      .map((line) => line.split(",").reverse().join("\t"))
      .sort((a, b) => Number.parseFloat(a) - Number.parseFloat(b)),
  },
  "word-count": { inAnyOrder: true, prints: wordCounts("word-count") },
};

for (const name of readdirSync(examples)) {
  const { tools = [], inAnyOrder, prints } = EXAMPLES[name];
  test(`${name} prints what it should`, needs("bash", ...tools), async () => {
    const folder = folderWith();
    cpSync(join(examples, name), folder, { recursive: true, filter: (path) => basename(path) !== "output" });
    const [commands] = codeBlocks(readFileSync(join(folder, "README.md"), "utf8"), "sh");
    const lines = (await sh(commands, folder)).match(/.+/g);
    expect(inAnyOrder ? lines.sort() : lines).toEqual(prints);
  });
}

test("access-log's app starts its job on uploads under logs/", SLOW, async () => {
  const assembly = folderWith();
  await sh(`CDK_OUTDIR='${assembly}' node --import tsx app.ts`, join(examples, "access-log"));
  const { Resources } = JSON.parse(readFileSync(join(assembly, "AccessLog.template.json"), "utf8"));
  const keys = Object.values(Resources).flatMap(
    ({ Properties }) => Properties?.EventPattern?.detail?.object?.key ?? [],
  );
  expect(keys).toContainEqual({ prefix: "logs/" });
});
