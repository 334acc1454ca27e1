// Reads `<datasets>`, and the files that it includes.
import { UserError } from "../../errors.ts";
import { invalid, unsupported } from "../problems.ts";
import { parseJobTime, processingZone } from "../time/text.ts";
import { UTC, zoneNamed } from "../time/zones.ts";
import { children, type XmlElement } from "../xml/element.ts";
import { checkStructure } from "../xml/structure.ts";
import { DATE_LANGUAGE } from "./languages.ts";
import type { Dataset } from "./model.ts";
import { attributeOf, contentOf, contentOfChild, type Reader } from "./reader.ts";
import { TIME_VARIABLES, uriAt } from "./resolve.ts";
import { includedSchemas } from "./schemas.ts";

/** Gives the outermost element of the file at a Hadoop path, or undefined if there is none. */
export type Include = (path: string) => Promise<XmlElement | undefined>;

export interface Datasets {
  /** Undefined for one that has a problem. */
  byName: Map<string, Dataset | undefined>;
  /** False if an included file could not be read, so that there may be more. */
  isComplete: boolean;
}

const MAX_INCLUDES = 100;

/** The coordinator's own datasets replace included ones of the same name. */
export async function readDatasets(reader: Reader, own: XmlElement | undefined, include: Include): Promise<Datasets> {
  const datasets: Datasets = { byName: new Map(), isComplete: true };
  const seen = new Set<string>();

  async function open(element: XmlElement): Promise<XmlElement | undefined> {
    const path = await reader.text(contentOf(element));
    if (path === undefined) return undefined;
    if (seen.has(path)) return reader.report(element.at, "E1003", `${path} is included twice.`);
    if (seen.add(path).size > MAX_INCLUDES) {
      return reader.report(element.at, "E1003", `at most ${MAX_INCLUDES} files can be included.`);
    }
    const file = await include(path);
    if (file) reader.findings.problems.push(...checkStructure(file, includedSchemas(file.namespace, file.name)));
    else reader.findings.missing.push(invalid(element.at, "E1001", `there is no file ${path} to include.`));
    return file;
  }

  async function add(parent: XmlElement): Promise<void> {
    for (const element of children(parent, "include")) {
      const file = await open(element);
      if (file) await add(file);
      else datasets.isComplete = false;
    }
    for (const element of parent.children.filter(({ name }) => name.endsWith("dataset"))) {
      const { name = "" } = element.attributes;
      if (parent !== own && datasets.byName.has(name)) {
        reader.report(element.at, "E1003", `another included file has a dataset "${name}" too.`);
      }
      datasets.byName.set(name, await readDataset(reader, element));
    }
  }

  if (own) await add(own);
  return datasets;
}

async function readDataset(reader: Reader, element: XmlElement): Promise<Dataset | undefined> {
  const { attributes, at } = element;
  if (element.name === "async-dataset") {
    const problem = unsupported(at, "neither windrow nor Oozie can wait for an <async-dataset>. Use a <dataset>.");
    reader.findings.problems.push({ ...problem, feature: "async-dataset" });
    return undefined;
  }
  const period = await reader.period(attributeOf(element, "frequency"));
  const start = await reader.value(attributeOf(element, "initial-instance"), parseJobTime, DATE_LANGUAGE);
  const zone = await reader.value(attributeOf(element, "timezone"), zoneNamed);
  const keepingTimes = reader.with(Object.fromEntries(TIME_VARIABLES.map((name) => [name, `\${${name}}`])));
  const template = await keepingTimes.value(contentOfChild(element, "uri-template"), parseTemplate);
  const doneFlag = (await keepingTimes.value(contentOfChild(element, "done-flag"), checked)) ?? "_SUCCESS";

  if (start !== undefined && start < 0) return reader.report(at, "E1021", "its initial-instance is before 1970.");
  if (!period || start === undefined || !zone || !template) return undefined;
  return {
    name: attributes.name ?? "",
    period,
    start,
    zone,
    template,
    doneFlag,
    clock: processingZone(reader.properties),
    at,
  };
}

function parseTemplate(text: string): string {
  if (text === "") throw new UserError("the <uri-template> is empty.");
  return checked(text);
}

function checked(template: string): string {
  try {
    uriAt(template, 0, UTC);
    return template;
  } catch (error) {
    throw error instanceof UserError ? new UserError(`this comes to ${template}, in which ${error.message}`) : error;
  }
}
