// Run ids have the shape of Oozie's: 0123456-261221090000123-oozie-k3x9-W. With no server to count them, the number
// and the four letters come from a hash, and it is the time that orders them.
import { createHash, randomUUID } from "node:crypto";

/** Workflow, coordinator or bundle. */
export type RunKind = "W" | "C" | "B";

export const isRunId = (text: string): boolean => /^\d{7}-\d{15}-oozie-[a-z\d]{4}-[WCB]$/.test(text);

/** The same `key` and `time` always give the same id, so that a submission can be repeated. */
export function runIdFor(key: string, time: Date | number, kind: RunKind = "W"): string {
  const hash = createHash("sha256").update(key).digest();
  const number = String(hash.readUInt32BE(0) % 10 ** 7).padStart(7, "0");
  const letters = (hash.readUInt32BE(4) % 36 ** 4).toString(36).padStart(4, "0");
  const stamp = new Date(time).toISOString().replace(/\D/g, "").slice(2);
  return `${number}-${stamp}-oozie-${letters}-${kind}`;
}

export const newRunId = (kind: RunKind = "W"): string => runIdFor(randomUUID(), Date.now(), kind);

export const oldestFirst = (a: string, b: string): number => a.slice(8).localeCompare(b.slice(8), "en");

export const isWorkflowId = (id: string): boolean => id.endsWith("-W");
export const isBundleId = (id: string): boolean => id.endsWith("-B");

/** What an id names: a job, or with `ID@ACTION` one of its actions. */
export interface IdParts {
  id: string;
  action?: string;
}

export function splitId(text: string): IdParts {
  const at = text.indexOf("@");
  return at < 0 ? { id: text } : { id: text.slice(0, at), action: text.slice(at + 1) };
}

export const oozieJobIdOf = (text: string): string => splitId(text).id;

/** A run's parent is one only if a coordinator started it. */
export const isActionId = (text: string | undefined): text is string => text?.includes("@") ?? false;
