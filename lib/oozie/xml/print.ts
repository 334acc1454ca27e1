// Writes XML.
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";

/** An element to be written. */
export interface Markup {
  name: string;
  attributes?: Record<string, string | undefined>;
  content?: string | Markup[];
}

/** Throws for a character that XML cannot hold, unless it `spellsOut` such characters, for a reader, as `\u0001`. */
export function printXml(
  { name, attributes = {}, content = [] }: Markup,
  { indent = "", spellsOut = false } = {},
): string {
  const safe = (text: string, special: RegExp) =>
    escaped(spellsOut ? text.replace(FORBIDDEN, spelling) : text, special);
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${safe(value, /[&<"\t\n\r]/g)}"`,
  );
  const opening = `${indent}<${name}${given.join("")}`;
  if (typeof content === "string") return `${opening}>${safe(content, /[&<>\r]/g)}</${name}>\n`;
  if (content.length === 0) return `${opening}/>\n`;
  const inner = content.map((child) => printXml(child, { indent: `${indent}  `, spellsOut }));
  return `${opening}>\n${inner.join("")}${indent}</${name}>\n`;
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

const FORBIDDEN = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const spelling = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

function escaped(text: string, special: RegExp): string {
  if (text.search(FORBIDDEN) >= 0) {
    throw new UserError(`${JSON.stringify(text)} holds a character that XML cannot.`);
  }
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}
