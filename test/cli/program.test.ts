import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createProgram } from "../../lib/cli/program.ts";
import { windrow } from "../support/command.ts";
import { project } from "../support/folders.ts";

/** What the command line prints, or is refused with. */
async function answerTo(...args) {
  let printed = "";
  const write = (text) => (printed += text);
  const program = createProgram();
  for (const command of [program, ...program.commands]) command.configureOutput({ writeOut: write, writeErr: write });
  await program.parseAsync(args, { from: "user" }).catch((error) => write(`\n${error.message}`));
  return printed;
}

const program = createProgram();
const commands = program.createHelp().visibleCommands(program);

describe.each(commands.filter((command) => command.name() !== "help").map((command) => [command.name(), command]))(
  "windrow %s",
  (name, command) => {
    test("is described by one phrase in lower case", () => {
      expect(command.description()).toMatch(/^[a-z][^`]{10,90}[^.]$/);
    });

    test("has examples in its help, which use only the options that the help lists", async () => {
      const [help, examples] = (await answerTo("help", name)).split(/^Examples?:$/m);
      expect(examples).toContain(`windrow ${name}`);
      for (const option of examples.match(/(?<= )--[\w-]+/g) ?? []) expect(help).toContain(option);
    });
  },
);

test.each([
  [["rnu"], "run"],
  [["run", "job.ts", "--ouptut", "x"], "--output"],
  [["validate", "apps", "--jsno"], "--json"],
  [["jar", "--stakc", "x", "a.jar"], "--stack"],
  [["streaming", "-inptu", "x"], "-input"],
  [["streaming", "--stakc", "x"], "--stack"],
  [["job", "-ifno", "x"], "-info"],
  [["jobs", "--stakc", "x"], "--stack"],
  [["fs", "-getmrege"], "-getmerge"],
])("%j gets a suggestion", async (args, meant) => {
  expect(await answerTo(...args)).toMatch(new RegExp(`Did you mean ${meant}\\?`));
});

test("--version prints the package's", async () => {
  const { version } = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
  expect((await answerTo("--version")).split("\n")[0]).toBe(version);
});

test("fs --help, which fs prints itself, has examples too", async () => {
  expect((await windrow(["fs", "--help"])).stdout).toMatch(/Examples:\n {2}windrow fs /);
});
