// What a release has exported stays exported. Add to released/, and never take from it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project } from "../support/folders.ts";

const read = (path) => readFileSync(join(project, path), "utf8");
const released = JSON.parse(read("test/package/released/exports.json"));
const { "./package.json": _, ...entries } = JSON.parse(read("package.json")).exports;

test.each(Object.keys({ ...released, ...entries }))("%s exports what it was released with, and no more", (entry) => {
  const source = read(entries[entry].types.replace("dist/types/", "").replace(".d.ts", ".ts"));
  const names = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) => list.match(/\w+/g));
  expect(source, "names each export in braces").not.toMatch(/^export (?!(type )?\{)/m);
  expect(names.sort()).toEqual(released[entry]);
});
