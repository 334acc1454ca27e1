// Reads a coordinator's input and output events, and its input logic.
import type { PlacedText } from "../el/check.ts";
import { parseTemplate } from "../el/parse.ts";
import { unsupported } from "../problems.ts";
import { didYouMean } from "../suggestion.ts";
import { child, children, type XmlElement } from "../xml/element.ts";
import type { Datasets } from "./datasets.ts";
import { INSTANCE_LANGUAGE } from "./instances.ts";
import type { DataEvent, Logic } from "./model.ts";
import { attributeOf, contentOf, contentOfChild, parseInteger, type Reader } from "./reader.ts";

/** `parent` is `<input-events>` or `<output-events>`. */
export async function readEvents(reader: Reader, parent: XmlElement | undefined, datasets: Datasets) {
  const events: DataEvent[] = [];
  const names = new Set<string | undefined>();
  for (const element of parent?.children ?? []) {
    const { name, attributes, at } = element;
    if (name === "and" || name === "or") {
      reader.findings.problems.push(unsupported(at, `Oozie ignores an <${name}> here. Move it to <input-logic>.`));
      continue;
    }
    if (names.has(attributes.name)) reader.report(at, "E1003", `another <${name}> is called "${attributes.name}" too.`);
    names.add(attributes.name);
    const event = await readEvent(reader, element, datasets);
    if (event) events.push(event);
  }
  return events;
}

async function readEvent(reader: Reader, element: XmlElement, datasets: Datasets): Promise<DataEvent | undefined> {
  for (const instance of element.children) checkInstance(reader, instance, element.name);
  const [start, end] = [contentOfChild(element, "start-instance"), contentOfChild(element, "end-instance")];
  if (!start !== !end) reader.report(element.at, "E0701", "a range needs a <start-instance> and an <end-instance>.");

  const name = await reader.text(attributeOf(element, "dataset"));
  if (name === undefined) return undefined;
  if (!datasets.byName.has(name) && datasets.isComplete) {
    reader.report(element.at, "E1003", `there is no dataset "${name}".${didYouMean(name, datasets.byName.keys())}`);
  }
  const dataset = datasets.byName.get(name);
  return (
    dataset && {
      name: element.attributes.name ?? "",
      dataset,
      instances: children(element, "instance").map(contentOf),
      range: start && end && { start, end },
      noCleanup: /^(true|1)$/.test(element.attributes.nocleanup?.trim() ?? ""),
    }
  );
}

function checkInstance(reader: Reader, instance: XmlElement, event: string): void {
  const { name, text, at } = instance;
  if (text.trim() === "") reader.report(at, "E1021", `this <${name}> is empty.`);
  else if (reader.check(contentOf(instance), INSTANCE_LANGUAGE) && isList(contentOf(instance))) {
    const advice = name === "instance" && event === "data-in" ? "Give each its own <instance>." : "It takes only one.";
    reader.report(at, "E1021", `this <${name}> names several instances. ${advice}`);
  }
}

const isList = ({ text }: PlacedText) => parseTemplate(text).some((part) => typeof part === "string" && /,/.test(part));

export const eventNames = (parent: XmlElement | undefined): string[] =>
  (parent?.children ?? []).flatMap(({ attributes }) => attributes.name ?? []);

/** Its outermost nodes must all be met. `min` and `wait` pass down to the nodes that set none of their own. */
export async function readLogic(reader: Reader, application: XmlElement): Promise<Logic | undefined> {
  const known = eventNames(child(application, "input-events"));

  async function inputOf(element: XmlElement): Promise<string> {
    const name = await reader.text(attributeOf(element, "dataset"));
    if (name !== undefined && !known.includes(name)) {
      reader.report(element.at, "E1028", `<input-events> has no <data-in> called "${name}".${didYouMean(name, known)}`);
    }
    return name ?? "";
  }

  async function read(element: XmlElement, outer: { min?: number; wait?: number }): Promise<Logic> {
    const name = await reader.text(attributeOf(element, "name"));
    const min = (await reader.value(attributeOf(element, "min"), parseInteger)) ?? outer.min;
    const wait = (await reader.value(attributeOf(element, "wait"), parseInteger)) ?? outer.wait;
    if (element.name === "data-in" || element.name === "combine") {
      const inputs = await Promise.all((element.name === "combine" ? element.children : [element]).map(inputOf));
      return { kind: "instances", name, inputs, min, wait };
    }
    if (element.children.length === 0) reader.report(element.at, "E1028", `this <${element.name}> is empty.`);
    const operands = await Promise.all(element.children.map((operand) => read(operand, { min, wait })));
    return { kind: element.name === "or" ? "or" : "and", name, operands };
  }

  const logic = child(application, "input-logic");
  return logic?.children.length ? read(logic, {}) : undefined;
}

export function logicNames(logic: Logic | undefined): string[] {
  if (!logic) return [];
  const inner = logic.kind === "instances" ? [] : logic.operands.flatMap(logicNames);
  return logic.name === undefined ? inner : [logic.name, ...inner];
}
