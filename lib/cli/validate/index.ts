import { relative } from "node:path";
import { checkDefinition } from "../../client/validate/definitions.ts";
import { findDefinitions } from "../../client/validate/search.ts";
import { formatProblem, inFileOrder, type Problem } from "../../oozie/problems.ts";
import { openStore } from "../../store/open.ts";
import { isWithin } from "../../store/paths.ts";
import type { CommandOptions } from "../command-options.ts";

export async function validate(paths: string[], options: CommandOptions): Promise<void> {
  const store = openStore();
  const findings = new Map<string, Finding>();
  for (const typed of paths) {
    const shown = (path: string) =>
      !typed.startsWith("/") && isWithin(process.cwd(), path) ? relative("", path) : path;
    for (const definition of await findDefinitions(store, typed, options)) {
      const problems = inFileOrder(await checkDefinition(store, definition));
      const file = shown(definition.file);
      findings.set(definition.file, { file, problems: problems.map((each) => ({ ...each, file: shown(each.file) })) });
    }
  }
  const all = [...findings.values()];
  console.log(options.json ? jsonReport(all) : textReport(all));
  process.exitCode = verdictOf(all.flatMap(({ problems }) => problems)).status;
}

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

function verdictOf(problems: Problem[]) {
  return VERDICTS.find((verdict) => problems.some(({ kind }) => kind === verdict.kind)) ?? VALID;
}

function jsonReport(findings: Finding[]): string {
  const all = findings.flatMap(({ problems }) => problems);
  const report = {
    problems: all.filter(({ kind }) => kind !== "warning"),
    warnings: all.filter(({ kind }) => kind === "warning"),
    definitions: findings.map(({ file, problems }) => ({ file, verdict: verdictOf(problems).name })),
  };
  return JSON.stringify(report, null, 2);
}

/** Every problem, then a line for each definition, then the totals. */
function textReport(findings: Finding[]): string {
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
