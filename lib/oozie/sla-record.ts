// An SLA once its expressions are evaluated. It stands apart so that reading a record loads no EL.
import * as v from "valibot";

export const SLA_EVENTS = ["START_MET", "START_MISS", "DURATION_MET", "DURATION_MISS", "END_MET", "END_MISS"] as const;
export type SlaEvent = (typeof SLA_EVENTS)[number];

/** Times are milliseconds since 1970, and the duration is in milliseconds. */
export const Sla = v.object({
  nominal: v.number(),
  expectedStart: v.optional(v.number()),
  expectedEnd: v.number(),
  expectedDuration: v.optional(v.number()),
  /** The events that are mailed to `contact`. */
  alerts: v.array(v.picklist(SLA_EVENTS)),
  contact: v.optional(v.string()),
  message: v.optional(v.string()),
  upstream: v.optional(v.string()),
});
export type Sla = v.InferOutput<typeof Sla>;
