// An XML document as plain data, and the few ways in which definitions are read from it.
import type { Properties } from "../../hadoop/configuration.ts";
import type { Position } from "../problems.ts";

export interface XmlElement {
  /** With no prefix. */
  name: string;
  /** Empty if it has none. */
  namespace: string;
  /** Without namespace declarations. */
  attributes: Record<string, string>;
  children: XmlElement[];
  /** The element's own text and CDATA, joined, with the space round it kept. */
  text: string;
  /** Where the start tag, the text and each attribute's value begin. */
  at: Position;
  textAt: Position;
  attributesAt: Record<string, Position>;
}

export function child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((element) => element.name === name);
}

export function children(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((element) => element.name === name) ?? [];
}

/** The trimmed text of the first child called `name`. */
export function childText(parent: XmlElement | undefined, name: string): string | undefined {
  return child(parent, name)?.text.trim();
}

/** The trimmed text of every child called `name`. */
export function childTexts(parent: XmlElement | undefined, name: string): string[] {
  return children(parent, name).map(({ text }) => text.trim());
}

/** `element` and all that it holds, in document order. */
export function descendants(element: XmlElement): XmlElement[] {
  return [element, ...element.children.flatMap(descendants)];
}

/** The `<property>` children of a `<configuration>`. As in Oozie, they are trimmed, and an empty value sets nothing. */
export function propertiesOf(configuration: XmlElement | undefined): Properties {
  const entries = children(configuration, "property").flatMap((property) => {
    const name = childText(property, "name");
    const value = childText(property, "value");
    return name && value ? [[name, value]] : [];
  });
  return Object.fromEntries(entries);
}
