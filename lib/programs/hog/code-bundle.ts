// A Hog program as a job's bundle. It imports nothing, so it needs no bundler: the built runtime goes in front of it.
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { utf16KindOf } from "../../formats/text/encoding.ts";
import { decodeText } from "../../formats/text/utf8.ts";
import { builtFile } from "../../installation.ts";
import { type Compiled, compile } from "./compile.ts";

/** Decodes as input is decoded, so that a literal matches the same bytes there even if they are not UTF-8. */
export function sourceText(bytes: Buffer): string {
  const utf16 = utf16KindOf(bytes);
  return utf16 ? new TextDecoder(utf16).decode(bytes) : decodeText(bytes, 0, bytes.length);
}

/** A module whose default export is the program's job. */
export async function bundleProgram({ code }: Compiled): Promise<Uint8Array> {
  const runtime = await readFile(builtFile("hog-runtime.js"), "utf8");
  return Buffer.from(`${runtime}\nexport default hog.jobOf((${code})(hog, hog.printWith(console.log)));\n`);
}

/** The bundle for a local file that `windrow.job` names. */
export async function bundleHog(file: string): Promise<Uint8Array> {
  const program = compile(basename(file), sourceText(await readFile(file)), { asJob: true });
  if (program.mainDoesMore) console.error(`${file}: @Main is skipped, since only "windrow hog" runs it.`);
  return bundleProgram(program);
}
