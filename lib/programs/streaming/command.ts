// A streaming command as Hadoop reads it: URL-encoded in its property, and split into words with no shell.
import { unescape as decodePercents } from "node:querystring";
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { Command } from "../commands/command.ts";

export type Role = "mapper" | "combiner" | "reducer";

export const COMMAND_PROPERTIES: Record<Role, string> = {
  mapper: "stream.map.streamprocessor",
  combiner: "stream.combine.streamprocessor",
  reducer: "stream.reduce.streamprocessor",
};

export interface StreamingCommand extends Command {
  role: Role;
}

export function commandOf(conf: Configuration, role: Role): StreamingCommand {
  const property = COMMAND_PROPERTIES[role];
  const stored = conf.get(property) ?? "";
  if (/%(?![\da-f]{2})/i.test(stored)) {
    throw new Refusal(
      `The ${role} "${stored}" has a stray %. Hadoop URL-decodes ${property}: write % as %25, + as %2B.`,
    );
  }
  const text = decodePercents(stored.replaceAll("+", " "));
  const [program, ...args] = splitWords(text);
  if (program === undefined) throw new Refusal(`The job has no ${role} command: ${property} is empty.`);
  return { role, title: `The ${role} \`${text}\``, program, args };
}

/** Spaces part words. Either quote groups, and also ends a word. There are no escapes, and no empty words. */
export function splitWords(text: string): string[] {
  const words = [...text.matchAll(/'([^']*)'?|"([^"]*)"?|([^ '"]+)/g)];
  return words.map(([, single, double, bare]) => single ?? double ?? bare ?? "").filter((word) => word !== "");
}
