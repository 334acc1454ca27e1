// Loads a user's code bundle, and reports its errors by the user's own files and lines.
import { SourceMap, type SourceMapping } from "node:module";
import { inspect } from "node:util";
import { init, parse } from "es-module-lexer";
import { ProgramError, UserError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { type FileReference, referencesIn } from "./file-references.ts";

/** What stack traces call the bundle. */
const BUNDLE = "windrow-bundle.js";
const FRAME = /^(\s+at .*?)windrow-bundle\.js:(\d+):(\d+)(\)?)$/;
const SOURCE_MAP = "//# sourceMappingURL=data:application/json;base64,";

/** The variable from which the bundle's modules work out their `import.meta`. */
export const FOLDER = "__windrowFolder";

export interface UserModule {
  /** The files that it finds through `import.meta`. */
  references: FileReference[];
  /**
   * Runs the top level of the module, and of all that it imports, anew. Gives its default export. `folder` is the local
   * folder in which the module believes itself to lie.
   */
  evaluate(folder: string): Promise<unknown>;
  /** The error's message and the frames of its stack that are the user's. */
  explain(error: unknown): string;
}

/** Bundles are stored by their hash, so a path always means the same one. */
const compiled = new Map<string, UserModule>();

export async function loadUserModule(store: Store, path: string): Promise<UserModule> {
  const known = compiled.get(path);
  if (known) return known;
  const bundle = await store.get(path);
  if (bundle === undefined) throw new UserError(`The job's code, ${path}, is missing.`);
  const module = await compileUserModule(bundle.toString());
  compiled.set(path, module);
  return module;
}

export async function compileUserModule(bundle: string): Promise<UserModule> {
  const mapAt = bundle.lastIndexOf(SOURCE_MAP);
  const code = mapAt < 0 ? bundle : bundle.slice(0, mapAt);
  const explain = (error: unknown) =>
    explainWith(mapAt < 0 ? undefined : bundle.slice(mapAt + SOURCE_MAP.length), error);
  const fail = (error: unknown) => {
    throw new ProgramError(`The job's code threw while it was loading:\n${explain(error)}`);
  };
  await init;
  const text = Buffer.from(`${asFunction(code)}\n//# sourceURL=${BUNDLE}`);
  const { default: run } = await import(`data:text/javascript;base64,${text.toString("base64")}`).catch(fail);
  return {
    references: referencesIn(code),
    async evaluate(folder) {
      pristine ??= sharedState();
      return (await run(folder).catch(fail)).exported;
    },
    explain,
  };
}

/**
 * Node evaluates a module once, and never frees it. So the module's body becomes a function, which is compiled once and
 * called for each attempt. Its imports, which are all Node's own, stay outside. Every line moves down by one.
 */
function asFunction(code: string): string {
  const [imports, exports] = parse(code);
  const statements = imports.filter(({ d }) => d === -1);
  const blank = (start: number, end: number) => code.slice(start, end).replace(/[^\n]/g, " ");
  const edits = statements.map(({ ss, se }) => ({ start: ss, end: se, text: blank(ss, se) }));
  const main = exports.find(({ n }) => n === "default");
  let exported = main?.ln ?? "undefined";
  for (const start of new Set(exports.map(({ ss }) => ss))) {
    if (code.startsWith("export default", start)) {
      edits.push({ start, end: start + "export default".length, text: "const __main =" });
      exported = "__main";
    } else {
      const end = code.indexOf("}", start) + 1;
      edits.push({ start, end, text: blank(start, end) });
    }
  }
  let body = "";
  for (const { start, text } of edits.sort((a, b) => a.start - b.start)) body += code.slice(body.length, start) + text;
  body = (body + code.slice(body.length)).replace(/^#!.*/, "");
  const hoisted = statements.map(({ ss, se }) => `${code.slice(ss, se)};`).join("\n");
  return `export default async (${FOLDER}) => {\n${body}\n;return { exported: ${exported} }; };\n${hoisted}`;
}

/** How the thread stood before any user's code ran on it. */
let pristine: string | undefined;

const sharedState = () =>
  JSON.stringify([
    [globalThis, Object.prototype, Array.prototype, String.prototype].map((each) => Reflect.ownKeys(each).length),
    process.env,
    process.eventNames().map((name) => process.listenerCount(name)),
  ]);

/** Whether users' code has left something outside its modules: a global, a variable in `process.env`, a listener. */
export const hasLeftTraces = (): boolean => pristine !== undefined && pristine !== sharedState();

function explainWith(encodedMap: string | undefined, error: unknown): string {
  if (!(error instanceof Error)) return inspect(error);
  const map = encodedMap && new SourceMap(JSON.parse(Buffer.from(encodedMap, "base64").toString()));
  const frames = (error.stack ?? "").split("\n").flatMap((line) => {
    const [, before, row, column, after] = FRAME.exec(line) ?? [];
    const origin: Partial<SourceMapping> = before && map ? map.findEntry(Number(row) - 2, Number(column) - 1) : {};
    const { originalSource, originalLine = 0, originalColumn = 0 } = origin;
    if (originalSource === undefined || originalSource.startsWith("windrow:")) return [];
    return `${before}${originalSource}:${originalLine + 1}:${originalColumn + 1}${after}`;
  });
  const cause =
    error.cause === undefined || error.cause === error ? [] : [`Caused by ${explainWith(encodedMap, error.cause)}`];
  return [`${error.name}: ${error.message}`, ...frames, ...cause].join("\n");
}
