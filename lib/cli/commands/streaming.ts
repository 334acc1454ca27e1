import type { Command } from "commander";
import { withCommandOptions } from "../command-options.ts";
import { examples } from "../help.ts";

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
