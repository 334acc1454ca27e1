// `<sla:info>`: when a workflow, one of its actions or a coordinator's action should start and end.
import { UserError } from "../errors.ts";
import { resolveElement } from "./el/evaluate.ts";
import type { Scope } from "./el/language.ts";
import { DefinitionError, invalid } from "./problems.ts";
import { SLA_EVENTS, type Sla, type SlaEvent } from "./sla-record.ts";
import { parseTime } from "./time/text.ts";
import { MINUTE } from "./time/zones.ts";
import { child, childText, type XmlElement } from "./xml/element.ts";

export const SLA_CONSTANTS = { MINUTES: 1n, HOURS: 60n, DAYS: 1440n };

export const isSla = (element: XmlElement): boolean => element.namespace.startsWith("uri:oozie:sla:");

export const slaIn = (parent: XmlElement): XmlElement | undefined => parent.children.find(isSla);

/** `scope` must have the SLA_CONSTANTS. */
export async function readSla(element: XmlElement, scope: Scope): Promise<Sla> {
  const info = await resolveElement(element, scope);

  function read<T>(name: string, parse: (text: string) => T): T {
    try {
      return parse(childText(info, name) ?? "");
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new DefinitionError([invalid((child(info, name) ?? info).at, "E0302", error.message)]);
    }
  }

  const nominal = read("nominal-time", parseTime);
  return {
    nominal,
    expectedStart: childText(info, "should-start") ? nominal + read("should-start", parseMinutes) : undefined,
    expectedEnd: nominal + read("should-end", parseMinutes),
    expectedDuration: childText(info, "max-duration") ? read("max-duration", parseMinutes) : undefined,
    alerts: (childText(info, "alert-events")?.match(/[^,\s]+/g) ?? []).map(alertNamed),
    contact: childText(info, "alert-contact"),
    message: childText(info, "notification-msg"),
    upstream: childText(info, "upstream-apps"),
  };
}

function parseMinutes(text: string): number {
  if (/^(\d{1,9}(\.\d*)?|\.\d+)$/.test(text)) return Math.round(Number(text) * MINUTE);
  throw new UserError(`"${text}" is not a number of minutes. Write one such as 30, or \${2 * HOURS}.`);
}

/** Oozie takes a name that it does not know for END_MISS. */
const alertNamed = (name: string): SlaEvent => SLA_EVENTS.find((event) => event === name.toUpperCase()) ?? "END_MISS";
