// Writes XML.
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";

/** An element to be written. */
export interface Markup {
  name: string;
  attributes?: Record<string, string | undefined>;
  content?: string | Markup[];
}

export function printXml({ name, attributes = {}, content = [] }: Markup, indent = ""): string {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escaped(value, /[&<"\t\n\r]/g)}"`,
  );
  const opening = `${indent}<${name}${given.join("")}`;
  if (typeof content === "string") return `${opening}>${escaped(content, /[&<>\r]/g)}</${name}>\n`;
  if (content.length === 0) return `${opening}/>\n`;
  return `${opening}>\n${content.map((child) => printXml(child, `${indent}  `)).join("")}${indent}</${name}>\n`;
}

export function configurationMarkup(properties: Properties, name = "configuration"): Markup {
  const property = ([key, value]: [string, string]): Markup => ({
    name: "property",
    content: [
      { name: "name", content: key },
      { name: "value", content: value },
    ],
  });
  return { name, content: Object.entries(properties).map(property) };
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(text: string, special: RegExp): string {
  if (/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.test(text)) {
    throw new UserError(`${JSON.stringify(text)} holds a character that XML cannot.`);
  }
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}
