// Loads a user's bundled module, and tells of its errors in the user's own files and lines.
import { SourceMap, type SourceMapping } from "node:module";
import { inspect } from "node:util";
import { ProgramError, UserError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";

/** What stack traces call the bundle. */
const BUNDLE = "windrow-bundle.js";
const FRAME = /^(\s+at .*?)windrow-bundle\.js:(\d+):(\d+)(\)?)$/;
const SOURCE_MAP = "//# sourceMappingURL=data:application/json;base64,";

export interface UserModule {
  exports: Record<string, unknown>;
  /** The error's message and the frames of its stack that are the user's. */
  explain(error: unknown): string;
}

/** Bundles are stored by their hash, so a path always means the same one. */
const loaded = new Map<string, UserModule>();

export async function loadUserModule(store: Store, path: string): Promise<UserModule> {
  const known = loaded.get(path);
  if (known) return known;
  const bundle = (await store.get(path))?.toString();
  if (bundle === undefined) throw new UserError(`The job's code, ${path}, is missing.`);
  const mapAt = bundle.lastIndexOf(SOURCE_MAP);
  const code = mapAt < 0 ? bundle : bundle.slice(0, mapAt);
  const explain = (error: unknown) =>
    explainWith(mapAt < 0 ? undefined : bundle.slice(mapAt + SOURCE_MAP.length), error);
  const url = `data:text/javascript;base64,${Buffer.from(`${code}\n//# sourceURL=${BUNDLE}`).toString("base64")}`;
  try {
    const module = { exports: await import(url), explain };
    loaded.set(path, module);
    return module;
  } catch (error) {
    throw new ProgramError(`The job's code threw while it was loading:\n${explain(error)}`);
  }
}

function explainWith(encodedMap: string | undefined, error: unknown): string {
  if (!(error instanceof Error)) return inspect(error);
  const map = encodedMap && new SourceMap(JSON.parse(Buffer.from(encodedMap, "base64").toString()));
  const frames = (error.stack ?? "").split("\n").flatMap((line) => {
    const [, before, row, column, after] = FRAME.exec(line) ?? [];
    const origin: Partial<SourceMapping> = before && map ? map.findEntry(Number(row) - 1, Number(column) - 1) : {};
    const { originalSource, originalLine = 0, originalColumn = 0 } = origin;
    if (originalSource === undefined) return [];
    return `${before}${originalSource}:${originalLine + 1}:${originalColumn + 1}${after}`;
  });
  const cause =
    error.cause === undefined || error.cause === error ? [] : [`Caused by ${explainWith(encodedMap, error.cause)}`];
  return [`${error.name}: ${error.message}`, ...frames, ...cause].join("\n");
}
