// What job properties and operators say of a coordinator's SLAs: whose alerts are off, and whose terms have changed.
import { Refusal } from "../errors.ts";
import { Configuration, commaList, type Properties } from "../hadoop/configuration.ts";
import { HOUR } from "../oozie/time/zones.ts";
import type { XmlElement } from "../oozie/xml/element.ts";
import type { Action, SlaRule, State } from "./records.ts";
import { selector } from "./selection.ts";

const TERMS = ["nominal-time", "should-start", "should-end", "max-duration"];

/** As in Oozie, so that catching up on last year does not fill anyone's mailbox. */
const USUAL_MAX_AGE_HOURS = 48;

const rulesFor = (rules: SlaRule[], action: Action) =>
  rules.filter(({ selection }) => !selection || selector(selection)(action));

/** Each property is ALL, or a list of numbers, times and ranges of either. Throws a Refusal if one cannot be read. */
export function alertRulesIn(properties: Properties): SlaRule[] {
  return [false, true].flatMap((alerts) =>
    commaList(properties[`oozie.sla.${alerts ? "enable" : "disable"}.alerts`]).map((item): SlaRule => {
      if (item.toUpperCase() === "ALL") return { alerts };
      const selection = item.includes("T") ? { dates: item } : { actions: item };
      selector(selection);
      return { selection, alerts };
    }),
  );
}

export function hasAlerts(properties: Properties, { slaRules = [] }: State, action: Action, now: number): boolean {
  const hours = new Configuration(properties).integer("oozie.sla.disable.alerts.older.than") ?? USUAL_MAX_AGE_HOURS;
  const rules = rulesFor([...alertRulesIn(properties), ...slaRules], action);
  return rules.findLast(({ alerts }) => alerts !== undefined)?.alerts ?? now - action.nominal <= hours * HOUR;
}

/** `info` is the coordinator's `<sla:info>`. */
export function withChangedTerms(info: XmlElement, rules: SlaRule[], action: Action): XmlElement {
  const terms: Properties = Object.assign({}, ...rulesFor(rules, action).map((rule) => rule.terms));
  const changed = Object.entries(terms).map(([name, text]) => ({ ...info, name, text, attributes: {}, children: [] }));
  return { ...info, children: [...info.children.filter(({ name }) => !(name in terms)), ...changed] };
}

/** Reads Oozie's `sla-should-end=${30 * MINUTES};sla-max-duration=10`. */
export function parseTerms(text: string): Properties {
  const entries = text
    .replace(/;\s*$/, "")
    .split(";")
    .map((setting) => {
      const [, name = "", value] = /^\s*(?:sla-)?([\w-]+)\s*=(.+)$/s.exec(setting) ?? [];
      if (TERMS.includes(name)) return [name, value];
      throw new Refusal(
        `Cannot change "${setting}": write NAME=VALUE, where NAME is one of sla-${TERMS.join(", sla-")}.`,
        "E1027",
      );
    });
  return Object.fromEntries(entries);
}
