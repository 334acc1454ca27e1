import { type Command, Option } from "commander";
import { wholeNumber, withCommandOptions, withPropertyOptions } from "../command-options.ts";
import { examples } from "../words.ts";

export function declareRun(program: Command): void {
  withCommandOptions(program.command("run"))
    .description("run a workflow, a coordinator, a bundle or a job to its end")
    .argument("<target>", "an application's folder, a definition's XML file, a .properties file, or a job.ts")
    .addHelpText(
      "after",
      examples(
        "windrow run job.ts --input 'logs/*.gz' --output counts",
        "windrow run apps/nightly --root /data -D day=2026-12-21",
        "windrow run apps/nightly --stack Windrow",
      ),
    )
    .action(async (target, options) => (await import("../run.ts")).run(target, options));
}

const HADOOP_OPTIONS = `
Hadoop's options, in any order:
  -input PATH…            files, folders, globs or comma lists to read
  -output FOLDER          the folder to write, which must not exist
  -mapper COMMAND|CLASS   no shell reads a command: for pipes, write "sh -c '…'"
  -combiner COMMAND|CLASS
  -reducer COMMAND|CLASS  or NONE for a map-only job, or aggregate
  -partitioner CLASS
  -numReduceTasks N
  -inputformat CLASS      -inputreader SPEC
  -outputformat CLASS     -lazyOutput
  -io text|keyonlytext|rawbytes|typedbytes
  -cmdenv NAME=VALUE      a variable for the commands
  -files A,B#LINK         files for the working folder; also -file PATH…
  -archives A,B#LINK      zip, jar, tar or tgz, unpacked in the working folder
  -libjars A,B            jars that hold the job's classes
  -conf FILE              properties, in Hadoop's XML
  -fs URL                 where paths with no scheme are`;

export function declareStreaming(program: Command): void {
  withCommandOptions(program.command("streaming"))
    .description("run a Hadoop Streaming job, from Hadoop's own command line")
    .usage("-input PATH -output FOLDER -mapper COMMAND -reducer COMMAND [options]")
    .argument("[hadoop-options...]")
    .allowUnknownOption()
    .addHelpText("after", HADOOP_OPTIONS)
    .addHelpText(
      "after",
      examples("windrow streaming -input logs -output counts -files map.py -mapper map.py -reducer aggregate"),
    )
    .action(async (args: string[], options, command: Command) => {
      if (args[0] === "-help" || args[0] === "-info") command.help();
      const flags = command.options.flatMap(({ long }) => long ?? []);
      await (await import("../streaming/run.ts")).runStreaming(args, options, flags);
    });
}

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

export function declareHog(program: Command): void {
  withCommandOptions(program.command("hog"), { output: "the file to write, which must not exist" })
    .description("compile and run a Hog program")
    .argument("<program>", "a .hog file")
    .addOption(new Option("--local", "run on this machine (the default)").conflicts(["hdfs", "stack"]))
    .option("--hdfs", "run on the stack Windrow, or the one that --stack names")
    .addHelpText("after", examples("windrow hog --local word-count.hog --input books --output counts.csv"))
    .action(async (file, options) => (await import("../hog.ts")).runHog(file, options));
}

/** Any other option is the script runner's own. `root` describes --root. */
function withScriptOptions(command: Command, root: string): Command {
  return withPropertyOptions(command)
    .option("--root <dir>", root)
    .option("--stack <name>", "run the jobs on this deployed stack instead of this machine")
    .option("--workers <n>", "how many tasks run at once", wholeNumber(1))
    .option("--json", "print the result as JSON on standard output")
    .allowUnknownOption();
}

export function declarePig(program: Command): void {
  withScriptOptions(program.command("pig"), "the folder or s3:// URL that stands in for HDFS")
    .description("run a Pig script and the jobs that it makes, as pig does")
    .argument(
      "[args...]",
      "Pig's own: -f FILE, -e STATEMENTS, -param NAME=VALUE, -param_file FILE, -useHCatalog, -check…",
    )
    .addHelpText(
      "after",
      examples("windrow pig -param INPUT=visits -f report.pig", `windrow pig -e "a = LOAD 'visits'; DUMP a;"`),
    )
    .action(async (args: string[], options) => (await import("../pig.ts")).runPig(args, options));
}

export function declareHive(program: Command): void {
  withScriptOptions(program.command("hive"), "the folder or s3:// URL that stands in for HDFS, and keeps the metastore")
    .description("run a Hive script and the jobs that it makes, as hive does")
    .argument("[args...]", "Hive's own: -f FILE, -e STATEMENTS, --hivevar NAME=VALUE, --hiveconf NAME=VALUE, -S…")
    .addHelpText(
      "after",
      examples("windrow hive --root data --hivevar DAY=2024-05-01 -f report.q", `windrow hive -e "SHOW TABLES"`),
    )
    .action(async (args: string[], options) => (await import("../hive.ts")).runHive(args, options));
}
