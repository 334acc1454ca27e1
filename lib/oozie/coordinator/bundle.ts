// Reads bundle.xml: coordinators that are started and operated together.

import type { Properties } from "../../hadoop/configuration.ts";
import type { PlacedText } from "../el/check.ts";
import { type Language, own } from "../el/language.ts";
import { toText } from "../el/values.ts";
import { warning } from "../problems.ts";
import { parseJobTime } from "../time/text.ts";
import { child, children, type XmlElement } from "../xml/element.ts";
import { checkStructure } from "../xml/structure.ts";
import { type JobFacts, languageWith } from "./languages.ts";
import { attributeOf, contentOfChild, type Findings, placedProperties, Reader } from "./reader.ts";
import { BUNDLE_SCHEMAS } from "./schemas.ts";

export interface Bundle {
  name: string;
  properties: Properties;
  kickOff?: number;
  /** Those that are enabled. */
  members: Member[];
}

export interface Member {
  name: string;
  /** The coordinator's application, as a Hadoop path. */
  path: PlacedText;
  /** The bundle's, and the member's own over them. */
  properties: Properties;
}

const BUNDLE_LANGUAGE: Language<JobFacts> = languageWith({
  "bundle:conf": ({ properties }, name) => own(properties, toText(name)),
});

const textOf = (reader: Reader, placed?: PlacedText) => reader.value(placed, (text) => text, BUNDLE_LANGUAGE);

/** The bundle is whole only if there are no findings. */
export async function readBundle(element: XmlElement, given: Properties): Promise<Findings & { bundle: Bundle }> {
  const reader = Reader.of(element, given);
  const { problems, missing } = reader.findings;
  problems.push(...checkStructure(element, BUNDLE_SCHEMAS));

  const name = (await textOf(reader, attributeOf(element, "name"))) ?? "";
  const kickOffText = contentOfChild(child(element, "controls"), "kick-off-time");
  const kickOff = await reader.value(
    kickOffText,
    (text, facts) => (text ? parseJobTime(text, facts) : undefined),
    BUNDLE_LANGUAGE,
  );
  const members: Member[] = [];
  for (const coordinator of children(element, "coordinator")) {
    const member = await readMember(reader, coordinator);
    if (member && members.some((other) => other.name === member.name)) {
      reader.report(coordinator.at, "E1310", `another coordinator is called "${member.name}" too.`);
    } else if (member) members.push(member);
  }
  if (members.length === 0 && [...problems, ...missing].every(({ kind }) => kind === "warning")) {
    reader.report(element.at, "E1318", "none of the bundle's coordinators is enabled.");
  }
  return { problems, missing, bundle: { name, properties: reader.properties, kickOff, members } };
}

async function readMember(outer: Reader, element: XmlElement): Promise<Member | undefined> {
  const entries: [string, string][] = [];
  for (const property of placedProperties(element)) {
    const [name, value] = [await textOf(outer, property.name), await textOf(outer, property.value)];
    if (name && value !== "") entries.push([name, value ?? ""]);
  }
  const reader = outer.with(Object.fromEntries(entries));
  const enabled = (await textOf(reader, attributeOf(element, "enabled"))) ?? "true";
  const critical = attributeOf(element, "critical");
  if (critical?.text.trim().toLowerCase() === "true") {
    const message = "critical has no effect, as in Oozie: if this coordinator fails, the bundle's others go on.";
    reader.findings.problems.push(warning(critical.at, "NO_EFFECT", message));
  }
  const name = await textOf(reader, attributeOf(element, "name"));
  const path = contentOfChild(element, "app-path");
  const text = await textOf(reader, path);
  if (enabled.toLowerCase() !== "true" || name === undefined || !path || text === undefined) return undefined;
  return { name, path: { text, at: path.at }, properties: reader.properties };
}
