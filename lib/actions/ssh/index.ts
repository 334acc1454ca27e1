// The ssh action.
import { UserError } from "../../errors.ts";
import { children, childText, childTexts, type XmlElement } from "../../oozie/xml/element.ts";
import { shellQuote } from "../../programs/commands/command.ts";
import type { ActionKind, Finished } from "../action.ts";
import { readOutput } from "../captured-output.ts";
import { withinTime } from "../time-limit.ts";
import { connect, execute } from "./connection.ts";

export const ssh: ActionKind = {
  errorCode: "EXECUTION_FAILED",

  async start(context) {
    const host = childText(context.body, "host") ?? "";
    const client = await connect(context, host);
    const run = async (): Promise<Finished> => {
      const { channel, status } = await execute(client, commandLine(context.body));
      const output = await readOutput(context, channel.end(), channel.stderr);
      if ((await status) === 0) return { do: "finish", data: output.data() };
      const ending = (await status) === undefined ? "was cut off" : `exited with status ${await status}`;
      throw new UserError(`The command on ${host} ${ending}${output.lastWords}`);
    };
    return withinTime(context, () => client.destroy(), run).finally(() => client.end());
  },
};

/** The remote shell reads the command and each `<args>`. An `<arg>` is one word, with or without quotes round it. */
function commandLine(body: XmlElement): string {
  const loose = [childText(body, "command") ?? "", ...childTexts(body, "args")];
  const words = children(body, "arg").map(({ text }) => shellQuote(text.replace(/^(["'])(.*)\1$/s, "$2")));
  return [...loose, ...words].join(" ");
}
