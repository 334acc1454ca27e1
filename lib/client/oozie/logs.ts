// A job's log, error log and audit log, laid out as Oozie's are.

import { Refusal } from "../../errors.ts";
import type { IdParts } from "../../workflows/runs/ids.ts";
import type { LogEntry } from "../../workflows/runs/log.ts";
import { readAudit } from "./audit.ts";
import { type Call, text } from "./call.ts";
import { parseFilter } from "./filter.ts";
import type { OozieJobKind, Summary } from "./kind.ts";

export function logViews(kind: OozieJobKind): OozieJobKind["views"] {
  const view =
    (read: (call: Call, job: Summary) => Promise<LogEntry[]>) =>
    async (call: Call, { id, action }: IdParts) => {
      const job = await kind.find(call.service, id);
      const entries = (await read(call, job)).filter(({ node }) => action === undefined || node === action);
      const shown = narrowed(entries, call.query.get("logfilter") ?? "");
      return text(shown.map((entry) => formatEntry(job, entry)).join(""));
    };
  const auditLog = (call: Call, { id }: Summary) => readAudit(call.service.engine, id);
  const wholeLog = async (call: Call, job: Summary) =>
    [...(await kind.log(call, job)), ...(await auditLog(call, job))].sort((a, b) => a.time - b.time);

  return {
    log: view(wholeLog),
    errorlog: view(async (call, job) => (await kind.log(call, job)).filter(({ level }) => level !== "INFO")),
    auditlog: view(auditLog),
  };
}

const NARROWINGS = new Map<string, (entries: LogEntry[], value: string) => LogEntry[]>([
  ["loglevel", (entries, levels) => entries.filter(({ level }) => levels.toUpperCase().split("|").includes(level))],
  ["text", (entries, wanted) => entries.filter((entry) => entry.text.includes(wanted))],
  ["limit", (entries, count) => entries.slice(0, Number(count))],
]);

function narrowed(entries: LogEntry[], filter: string): LogEntry[] {
  const terms = parseFilter(filter);
  const isSound = [...terms.keys()].every((name) => NARROWINGS.has(name)) && /^\d+$/.test(`${terms.get("limit") ?? 0}`);
  if (!isSound) throw new Refusal(`The logfilter "${filter}" may hold loglevel=A|B, text=T and limit=N.`, "E0302");
  let left = entries;
  for (const [name, narrow] of NARROWINGS) for (const value of terms.get(name) ?? []) left = narrow(left, value);
  return left;
}

/** Later lines of an entry are indented, so that nothing a program prints can pass for an entry. */
function formatEntry({ id, name, user }: Summary, { time, level, node, text }: LogEntry): string {
  const stamp = new Date(time).toISOString().replace("T", " ").replace(".", ",").replace("Z", "");
  const line = `${stamp} ${level.padStart(5)} USER[${user}] APP[${name}] JOB[${id}] ACTION[${node ? `${id}@${node}` : "-"}] ${text}`;
  return `${line.trimEnd().replace(/\r\n?|\n/g, "\n  ")}\n`;
}
