// Commands that a Hadoop user will reach for, and that windrow does not have.
import type { Command } from "commander";
import { Refusal } from "../../errors.ts";

const LANGUAGES = { hive: "Hive" };

export function declareUnsupported(program: Command): void {
  for (const [name, language] of Object.entries(LANGUAGES)) {
    program
      .command(`${name} [args...]`, { hidden: true })
      .helpOption(false)
      .allowUnknownOption()
      .action(() => {
        throw new Refusal(
          `${language} is not supported: windrow cannot run ${language} scripts. Rewrite the script as a TypeScript ` +
            `or streaming job, or in a workflow supply the action with defineAction, in actions/${name}.ts.`,
        );
      });
  }
}
