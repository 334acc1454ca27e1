// The child process of `perform`: reads a call from standard input, and writes its result to standard output.
import { json } from "node:stream/consumers";
import { messageOf } from "../lib/errors.ts";
import { PACKAGING, type Packaging } from "./packaging.ts";

const [name, ...args] = (await json(process.stdin)) as [keyof Packaging, ...unknown[]];
try {
  console.log(JSON.stringify((await Reflect.apply(PACKAGING[name], undefined, args)) ?? null));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
