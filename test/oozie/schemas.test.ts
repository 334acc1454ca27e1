import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { WORKFLOW_SCHEMAS } from "../../lib/oozie/schemas.ts";
import { child, children } from "../../lib/oozie/xml/element.ts";
import { parseXml } from "../../lib/oozie/xml/parse.ts";
import { printXml } from "../../lib/oozie/xml/print.ts";
import { checkStructure } from "../../lib/oozie/xml/structure.ts";
import { project, shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";

const folder = shared("corpus/oozie/schemas");
const xsdIn = (file) => parseXml(readFileSync(join(folder, file)), file);

/** Makes random documents that follow `xsd`, which owes nothing to the grammars under test. */
function generator(xsd, random) {
  const definitions = [...xsd.children, ...(child(xsd, "include") ? xsdIn("oozie-common-1.0.xsd").children : [])];
  const pick = (items) => items[random(items.length)];
  const timesOf = ({ attributes: { minOccurs = "1", maxOccurs = "1" } }) =>
    Number(minOccurs) + random(maxOccurs === "unbounded" ? 3 : maxOccurs - minOccurs + 1);

  function particles(particle) {
    const once = {
      element: () => [element(particle)],
      sequence: () => particle.children.flatMap(particles),
      choice: () => particles(pick(particle.children.filter(({ name }) => name !== "any"))),
    }[particle.name];
    return once ? Array.from({ length: timesOf(particle) }, once).flat() : [];
  }

  function element(declaration) {
    const { name, type = "" } = declaration.attributes;
    const named = definitions.find(
      (each) => each.name === "complexType" && each.attributes.name === type.split(":").at(-1),
    );
    const complex = child(declaration, "complexType") ?? named;
    if (!complex) return { name, attributes: {}, content: "1" };
    const extension = child(child(complex, "simpleContent"), "extension");
    const attributes = children(extension ?? complex, "attribute")
      .filter(({ attributes }) => attributes.use === "required" || random(2))
      .map(({ attributes }) => [attributes.name, /boolean|short/.test(attributes.type) ? "1" : "a"]);
    const content = extension ? "1" : complex.children.flatMap(particles);
    return { name, attributes: Object.fromEntries(attributes), content };
  }

  return () => element(child(xsd, "element"));
}

const MUTATIONS = [
  () => {},
  (list, at) => list.splice(at, 1),
  (list, at) => list.splice(at, 0, list[at]),
  (list, at) => list.push(...list.splice(at, 1)),
  (list, at) => list.splice(at, 1, { ...list[at], attributes: {} }),
  (list, at) => list.splice(at, 1, { ...list[at], content: "text" }),
  (list, at) => list.splice(at, 1, { ...list[at], content: [] }),
  (list, at) => list.splice(at, 1, { ...list[at], attributes: { ...list[at].attributes, name: "1 a" } }),
];

const listsIn = ({ content }) =>
  Array.isArray(content) && content.length > 0 ? [content, ...content.flatMap(listsIn)] : [];

test("the structure check gives the verdict of Oozie's XSDs", needs(SHARED, "java"), () => {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: 1, numRuns: 100_003 });
  let drawn = 0;
  const random = (below) => numbers[drawn++ % numbers.length] % below;

  const files = readdirSync(folder).filter((file) => /workflow|action|^oozie-sla/.test(file));
  const documents = files.flatMap((file) => {
    const xsd = xsdIn(file);
    const own = xsd.attributes.targetNamespace;
    const family = [...WORKFLOW_SCHEMAS.keys()].filter((other) => other.startsWith(own.replace(/[\d.]+$/, "")));
    const generate = generator(xsd, random);
    return Array.from({ length: file.includes("workflow") ? 400 : 60 }, () => {
      const root = generate();
      const lists = listsIn(root);
      const list = lists[random(lists.length)];
      const borrowsVersion = random(2);
      if (!borrowsVersion) MUTATIONS[random(MUTATIONS.length)](list, random(list.length));
      root.attributes.xmlns = borrowsVersion ? family[random(family.length)] : own;
      return printXml(root).replace(/\n */g, "");
    });
  });

  const program = [join(project, "test/oozie/SchemaVerdicts.java"), ...files.map((file) => join(folder, file))];
  const verdicts = execFileSync("java", program, { input: documents.join("\n"), encoding: "utf8" }).split("\n");
  const disagreements = documents
    .map((xml, index) => ({ xml, xsd: verdicts[index], ours: checkStructure(parseXml(xml, "f"), WORKFLOW_SCHEMAS) }))
    .filter(({ xsd, ours }) => (xsd === "valid") !== (ours.length === 0));
  expect(disagreements.slice(0, 3)).toEqual([]);
  const validShare = verdicts.filter((verdict) => verdict === "valid").length / documents.length;
  expect(validShare).toBeGreaterThan(0.25);
  expect(validShare).toBeLessThan(0.75);
});
