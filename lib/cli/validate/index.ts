import { relative } from "node:path";
import { checkDefinition } from "../../client/validate/definitions.ts";
import { findDefinitions } from "../../client/validate/search.ts";
import { inFileOrder } from "../../oozie/problems.ts";
import { openStore } from "../../store/open.ts";
import { isWithin } from "../../store/paths.ts";
import type { CommandOptions } from "../command-options.ts";
import { type Finding, jsonReport, textReport, verdictOf } from "./report.ts";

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
