import { SaxesParser, type SaxesTagNS } from "saxes";
import { advance, DefinitionError, invalid, type Position } from "../problems.ts";
import { decodeText } from "../text.ts";
import type { XmlElement } from "./element.ts";

const MAX_DEPTH = 64;

/** Attributes in these namespaces speak to the XML processor, not to Oozie. */
const PROCESSOR_NAMESPACES = ["http://www.w3.org/2000/xmlns/", "http://www.w3.org/2001/XMLSchema-instance"];

/** The root element. Throws a DefinitionError for XML that is malformed, too large, too deep, or has a DOCTYPE. */
export function parseXml(content: Uint8Array | string, file: string): XmlElement {
  const source = decodeText(content, file);
  const parser = new SaxesParser({ xmlns: true });
  const positionOf = locator(source, file);
  const open: XmlElement[] = [];
  let closed: XmlElement | undefined;
  let tagAt = positionOf(0);
  let attributesAt: [string, Position][] = [];

  const addText = (text: string) => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentagstart", () => {
    tagAt = positionOf(source.lastIndexOf("<", parser.position - 1));
    attributesAt = [];
    if (open.length === MAX_DEPTH) refuse(tagAt, `elements are nested more than ${MAX_DEPTH} deep.`);
  });
  parser.on("attribute", ({ name }) => {
    const quote = source.charAt(parser.position - 1);
    attributesAt.push([name, positionOf(source.lastIndexOf(quote, parser.position - 2) + 1)]);
  });
  parser.on("opentag", (tag) => {
    const marker = source.startsWith("<![CDATA[", parser.position) ? "<![CDATA[".length : 0;
    const element = elementOf(tag, tagAt, positionOf(parser.position + marker), Object.fromEntries(attributesAt));
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => {
    closed = open.pop();
  });
  parser.on("doctype", () => {
    const at = positionOf(source.lastIndexOf("<!DOCTYPE", parser.position));
    refuse(at, "a DOCTYPE is not allowed, nor are the entities that it declares. Remove it.");
  });
  parser.on("error", ({ message }) => {
    const at = { file, line: parser.line, column: Math.max(parser.column, 1) };
    const reason = message.replace(/^\d+:\d+: /, "").replace(/\.$/, "");
    const ampersand = bareAmpersand(source.slice(0, parser.position));
    if (ampersand !== -1) refuse(positionOf(ampersand), 'malformed XML: "&" starts no known entity. Write "&amp;".');
    if (reason === "unexpected close tag" && closed) {
      refuse(at, `malformed XML: <${closed.name}>, opened on line ${closed.at.line}, must be closed before this tag.`);
    }
    refuse(at, `malformed XML: ${reason}.`);
  });

  parser.write(source).close();
  return closed ?? refuse(tagAt, "the file holds no XML.");
}

function refuse(at: Position, message: string): never {
  throw new DefinitionError([invalid(at, "E0700", message)]);
}

function elementOf(
  tag: SaxesTagNS,
  at: Position,
  textAt: Position,
  attributesAt: Record<string, Position>,
): XmlElement {
  const own = Object.values(tag.attributes).filter(({ uri }) => !PROCESSOR_NAMESPACES.includes(uri));
  const attributes = Object.fromEntries(own.map(({ name, value }) => [name, value]));
  return { name: tag.local, namespace: tag.uri, attributes, children: [], text: "", at, textAt, attributesAt };
}

/** The parser notices a bare "&" only at the next semicolon, which may be the end of the file. */
function bareAmpersand(source: string): number {
  const pattern = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/gs;
  for (const match of source.matchAll(pattern)) if (match[0] === "&") return match.index;
  return -1;
}

/** Turns offsets into positions, in one pass over `source` as long as they rise. */
function locator(source: string, file: string): (offset: number) => Position {
  const start = { offset: 0, at: { file, line: 1, column: 1 } };
  let last = start;
  return (offset) => {
    const from = offset < last.offset ? start : last;
    last = { offset, at: advance(from.at, source.slice(from.offset, offset)) };
    return last.at;
  };
}
