// text ─► tokens ─► tree ─► facts ─► JavaScript
import { Refusal } from "../../errors.ts";
import { check } from "./check/program.ts";
import { generate } from "./generate/program.ts";
import { parse } from "./parse/program.ts";
import * as runtime from "./runtime/index.ts";
import type { Sections } from "./runtime/job.ts";
import { Source } from "./source.ts";
import type { Statement } from "./syntax.ts";

const MAX_LENGTH = 1 << 20;

export interface Compiled {
  /** A JavaScript function from the runtime and a `print` to the `Sections`. */
  code: string;
  callsMapReduce: boolean;
  /** Whether @Main does anything besides that. */
  mainDoesMore: boolean;
}

/**
 * Throws a CompileError that lists every problem. `file` is the name that messages give.
 * `asJob` is for a program that will run as a job whether or not its @Main says so.
 */
export function compile(file: string, text: string, { asJob = false } = {}): Compiled {
  if (text.length > MAX_LENGTH) throw new Refusal(`${file} is over 1 MiB, the limit for a Hog program.`);
  const source = new Source(file, text);
  const draft = parse(source);
  const facts = check(source, draft, asJob);
  const { functions, map, reduce, main } = draft;
  if (source.hasProblems || !map || !reduce || !main) throw source.toError();
  return {
    code: generate({ source, facts }, { functions, map, reduce, main }),
    callsMapReduce: facts.callsMapReduce,
    mainDoesMore: !main.body.every(isMapReduceCall),
  };
}

const isMapReduceCall = (statement: Statement): boolean =>
  statement.kind === "evaluate" && statement.expression.kind === "call" && statement.expression.name === "mapReduce";

/** Makes the program ready to run in this process. `log` is given each line that it prints. */
export function link({ code }: Compiled, log: (line: string) => void): Sections {
  return new Function(`"use strict"; return ${code}`)()(runtime, runtime.printWith(log));
}
