// Turns an action's body into XML. The schemas give the order of its elements, and tell an attribute from a child.
import { Refusal } from "../../errors.ts";
import { WORKFLOW_SCHEMAS } from "../schemas.ts";
import { type Grammar, parseRule } from "../xml/grammar.ts";
import { configurationMarkup, type Markup } from "../xml/print.ts";
import type { Bodies, Body } from "./bodies.ts";

export const WORKFLOW_NAMESPACE = "uri:oozie:workflow:1.0";

const WORKFLOW_GRAMMAR = WORKFLOW_SCHEMAS.get(WORKFLOW_NAMESPACE)?.grammar ?? {};

/** `name` is the action's, for a message. */
export function bodyMarkup(name: string, body: Body): Markup {
  const [type, ...others] = Object.keys(body);
  if (!type || others.length > 0) {
    throw new Refusal(
      `The action "${name}" needs one type, such as shell, and has: ${Object.keys(body).join(", ") || "none"}.`,
    );
  }
  if ("custom" in body) return customMarkup(body.custom);

  const element = elementName(type);
  const [xmlns, schema] = [...WORKFLOW_SCHEMAS].findLast(([, { root }]) => root === element) ?? [];
  // The git action's schema alone insists on a name node.
  const members = "git" in body ? { nameNode: "hdfs://localhost", ...body.git } : Object.values(body)[0];
  return { ...markupOf(element, members, schema?.grammar), attributes: { xmlns } };
}

/** A bare value would be trimmed, and an empty one would set nothing. */
const keepingSpace = (text: string) => text.replace(/^\s*$|^\s+|(?<!\s)\s+$/g, (space) => `\${'${space}'}`);

export function markupOf(name: string, value: unknown, grammar: Grammar = WORKFLOW_GRAMMAR): Markup {
  const rule = parseRule(grammar[name] ?? "#text");
  if (value === true) return { name };
  if (typeof value !== "object" || value === null) {
    return rule.text ? { name, content: String(value) } : { name, attributes: { path: String(value) } };
  }
  if (name === "configuration") {
    const entries = Object.entries(asTexts(Object.entries(value)));
    return configurationMarkup(Object.fromEntries(entries.map(([key, text]) => [key, keepingSpace(text)])));
  }

  const given = Object.entries(value).filter(([, member]) => member !== undefined);
  const members = given.map(([key, member]): [string, unknown] => [elementName(key), member]);
  const isAttribute = ([key]: [string, unknown]) => rule.attributes.some((attribute) => attribute.name === key);
  const rank = (child: Markup) =>
    rule.particles.findIndex(({ choices }) => choices.some(({ name }) => name === child.name));
  const content = members.filter((member) => !isAttribute(member)).flatMap((member) => childrenOf(member, grammar));
  return { name, attributes: asTexts(members.filter(isAttribute)), content: content.sort((a, b) => rank(a) - rank(b)) };
}

function childrenOf([name, member]: [string, unknown], grammar: Grammar): Markup[] {
  const items = [member].flat().filter((item) => item !== false && !isEmptyObject(item));
  if (name !== "commands") return items.map((item) => markupOf(name, item, grammar));
  return items.flatMap((command) => Object.entries(command ?? {}).flatMap((entry) => childrenOf(entry, grammar)));
}

function customMarkup({ type, namespace, elements = {} }: Bodies["custom"]): Markup {
  const content = Object.entries(elements).flatMap(([name, texts]) =>
    [texts].flat().map((content) => ({ name, content })),
  );
  return { name: type, attributes: { xmlns: namespace }, content };
}

function elementName(member: string): string {
  return member === "contentType" ? "content_type" : member.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

const isEmptyObject = (value: unknown) => typeof value === "object" && Object.keys(value ?? {}).length === 0;
const asTexts = (entries: [string, unknown][]) =>
  Object.fromEntries(entries.map(([key, value]) => [key, String(value)]));
