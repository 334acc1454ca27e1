import type { Command } from "commander";
import { withCommandOptions } from "../command-options.ts";
import { examples } from "../help.ts";

/** These may also follow the jar. Everything else there is the driver's, and so is everything after `--`. */
const WINDROWS_OWN = /^--(?:(root|stack|workers|max-cost)(=.*)?|json|dry-run)$/s;

export function declareJar(program: Command): void {
  withCommandOptions(program.command("jar"))
    .description("run a Java driver and the jobs that it submits, as hadoop jar does")
    .argument("<jar>", "the jar")
    .argument("[args...]", "the main class, unless the jar names one, and then its arguments")
    .passThroughOptions()
    .addHelpText("after", examples("windrow jar word-count.jar example.WordCount books counts"))
    .action(async (jar: string, words: string[], _options, command: Command) => {
      const { own, args } = partArguments(words);
      command.parseOptions(own);
      await (await import("../jar.ts")).runJar(jar, args, command.opts());
    });

  program
    .command("classpath")
    .description("print the class path of Hadoop's jars, to compile a job against")
    .addHelpText("after", examples('javac -cp "$(windrow classpath)" -d classes WordCount.java'))
    .action(async () => (await import("../jar.ts")).printClasspath());
}

function partArguments(words: string[]): { own: string[]; args: string[] } {
  const [own, args, rest]: [string[], string[], string[]] = [[], [], [...words]];
  for (let word = rest.shift(); word !== undefined && word !== "--"; word = rest.shift()) {
    const [isOwn, name, value] = WINDROWS_OWN.exec(word) ?? [];
    if (isOwn) own.push(word, ...rest.splice(0, name && !value ? 1 : 0));
    else args.push(word);
  }
  return { own, args: [...args, ...rest] };
}
