// What `windrow validate` prints.
import { formatProblem, type Problem } from "../../oozie/problems.ts";

export interface Finding {
  file: string;
  problems: Problem[];
}

/** Worst first. */
const VERDICTS = [
  { kind: "invalid", name: "invalid", status: 2 },
  { kind: "unsupported", name: "cannot run", status: 3 },
] as const;
const VALID = { kind: undefined, name: "valid", status: 0 };

export function verdictOf(problems: Problem[]) {
  return VERDICTS.find((verdict) => problems.some(({ kind }) => kind === verdict.kind)) ?? VALID;
}

export function jsonReport(findings: Finding[]): string {
  const all = findings.flatMap(({ problems }) => problems);
  const report = {
    problems: all.filter(({ kind }) => kind !== "warning"),
    warnings: all.filter(({ kind }) => kind === "warning"),
    definitions: findings.map(({ file, problems }) => ({ file, verdict: verdictOf(problems).name })),
  };
  return JSON.stringify(report, null, 2);
}

/** Every problem, then a line for each definition, then the totals. */
export function textReport(findings: Finding[]): string {
  const problems = findings.flatMap((finding) => finding.problems.map(formatProblem));
  const rows = findings.map(
    ({ file, problems }) => `${verdictOf(problems).name.padEnd(12)}${file}${reasons(problems)}`,
  );
  const sections = [problems, rows, findings.length > 1 ? [totals(findings)] : []];
  return sections.flatMap((lines) => lines.join("\n") || []).join("\n\n");
}

function reasons(problems: Problem[]): string {
  const { kind } = verdictOf(problems);
  const names = new Set(
    problems.filter((problem) => problem.kind === kind).map(({ feature, code }) => feature ?? code),
  );
  return names.size > 0 ? `  (${[...names].join(", ")})` : "";
}

function totals(findings: Finding[]): string {
  const counts = [VALID, ...VERDICTS.toReversed()].map((verdict) => {
    const count = findings.filter(({ problems }) => verdictOf(problems) === verdict).length;
    return `${count} ${verdict.name}`;
  });
  return `${findings.length} definitions: ${counts.join(", ")}.`;
}
