// Which Lambda function a user's commands need.
import { basename, normalize } from "node:path";
import * as v from "valibot";
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { type CacheFile, Runtime } from "../../mapreduce/job.ts";
import type { Store } from "../../store/store.ts";
import type { Command } from "./command.ts";
import { HEAD_BYTES, isPython, shebangOf } from "./scripts.ts";

const RUNTIME = "windrow.runtime";

export async function runtimeOf(
  store: Store,
  conf: Configuration,
  files: CacheFile[],
  commands: Command[],
): Promise<Runtime> {
  const chosen = conf.get(RUNTIME)?.trim();
  if (v.is(Runtime, chosen)) return chosen;
  if (chosen) throw new Refusal(`${RUNTIME} is "${chosen}". Write one of ${Runtime.options.join(", ")}.`);

  const programs = commands.map(({ program }) => normalize(program));
  const scripts = files.filter(({ link }) => programs.includes(normalize(link)));
  const words = [
    ...commands.flatMap(({ program, args }) => [program, ...args].join(" ").split(/[\s'"|;&()]+/)),
    ...files.map(({ link }) => link),
    ...(await Promise.all(scripts.map((script) => interpreterOf(store, script)))).flat(),
  ];
  if (words.some((word) => isPython(word) || word.endsWith(".py"))) return "python";
  return programs.some((program) => basename(program) === "java") ? "java" : "node";
}

async function interpreterOf(store: Store, { path }: CacheFile): Promise<string[]> {
  const file = await store.stat(path);
  if (file?.kind !== "file") return [];
  let head = "";
  for await (const chunk of store.read(path, { start: 0, end: Math.min(file.size, HEAD_BYTES) })) head += chunk;
  return shebangOf(head) ?? [];
}
