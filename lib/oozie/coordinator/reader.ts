// Evaluates the parts of a coordinator or a bundle that need only its job properties, and collects their problems.
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { checkExpressions, checkVariables, type PlacedText } from "../el/check.ts";
import { evaluate } from "../el/evaluate.ts";
import { type Language, scopeOf } from "../el/language.ts";
import {
  checkParameterNames,
  checkParametersGiven,
  checkPropertyValues,
  parameterDefaults,
  readParameters,
} from "../job-properties.ts";
import { invalid, type Position, type Problem } from "../problems.ts";
import { expandProperties } from "../properties.ts";
import { lengthOf } from "../time/calendar.ts";
import type { Period } from "../time/schedule.ts";
import { child, type XmlElement } from "../xml/element.ts";
import { FREQUENCY_LANGUAGE, type FrequencyFacts, PLAIN_LANGUAGE } from "./languages.ts";

export interface Findings {
  problems: Problem[];
  /** Problems that other job properties could mend. */
  missing: Problem[];
}

/** Each method gives undefined for a part that is absent or has a problem, so that reading can go on. */
export class Reader {
  constructor(
    readonly properties: Properties,
    readonly findings: Findings = { problems: [], missing: [] },
  ) {}

  /** A reader that knows the application's `<parameters>`. Throws a Refusal for a senseless job property. */
  static of(application: XmlElement, given: Properties): Reader {
    const parameters = readParameters(application);
    const findings = { problems: checkParameterNames(parameters), missing: checkParametersGiven(parameters, given) };
    const properties = expandProperties({ ...parameterDefaults({ parameters }), ...given });
    checkPropertyValues(properties);
    return new Reader(properties, findings);
  }

  with(more: Properties): Reader {
    return new Reader({ ...this.properties, ...more }, this.findings);
  }

  report(at: Position, code: string, message: string): undefined {
    this.findings.problems.push(invalid(at, code, message));
  }

  /** Whether `placed` could be evaluated. */
  check(placed: PlacedText, language: Language): boolean {
    const recode = (found: Problem) => (found.code === "EL_ERROR" ? { ...found, code: "E1004" } : found);
    const problems = checkExpressions(placed, language).map(recode);
    const missing = checkVariables(placed, language, this.properties).map(recode);
    this.findings.problems.push(...problems);
    this.findings.missing.push(...missing);
    return [...problems, ...missing].every(({ kind }) => kind === "warning");
  }

  text(placed: PlacedText | undefined): Promise<string | undefined> {
    return this.value(placed, (text) => text);
  }

  /** `parse` throws a UserError for a value that it cannot take. */
  async value<T>(
    placed: PlacedText | undefined,
    parse: (text: string, facts: FrequencyFacts) => T,
    language: Language<FrequencyFacts> = PLAIN_LANGUAGE,
  ): Promise<T | undefined> {
    if (!placed || !this.check(placed, language)) return undefined;
    const facts = { properties: this.properties };
    try {
      return parse((await evaluate(placed.text, scopeOf(language, facts, this.properties))).trim(), facts);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return this.report(placed.at, error.name === "ElError" ? "E1004" : "E1003", error.message);
    }
  }

  period(placed: PlacedText | undefined): Promise<Period | undefined> {
    return this.value(placed, parsePeriod, FREQUENCY_LANGUAGE);
  }
}

export function parseInteger(text: string): number {
  if (/^[+-]?\d{1,9}$/.test(text)) return Number(text);
  throw new UserError(`"${text}" is not a whole number of up to nine digits.`);
}

export function parsePeriod(text: string, { period }: FrequencyFacts): Period {
  const count = parseInteger(text);
  if (count < 1) throw new UserError(`a frequency must be above 0, not ${count}.`);
  const unit = period?.unit ?? "MINUTE";
  if (count * lengthOf(unit) > 1000 * lengthOf("YEAR")) throw new UserError("a frequency can be at most 1000 years.");
  return { ...period, count, unit };
}

export function attributeOf({ attributes, attributesAt, at }: XmlElement, name: string): PlacedText | undefined {
  const text = attributes[name];
  return text === undefined ? undefined : { text, at: attributesAt[name] ?? at };
}

export const contentOf = ({ text, textAt }: XmlElement): PlacedText => ({ text, at: textAt });

export function contentOfChild(parent: XmlElement | undefined, name: string): PlacedText | undefined {
  const element = child(parent, name);
  return element && contentOf(element);
}

/** The `<property>` elements in the `<configuration>` of `parent`. */
export function placedProperties(parent: XmlElement | undefined): { name: PlacedText; value: PlacedText }[] {
  return (child(parent, "configuration")?.children ?? []).flatMap((property) => {
    const [name, value] = [contentOfChild(property, "name"), contentOfChild(property, "value")];
    return name && value ? [{ name, value }] : [];
  });
}
