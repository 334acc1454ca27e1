// The one place where the bytes of a definition or a properties file become text.
import { isUtf8 } from "node:buffer";
import { advance, DefinitionError, invalid } from "./problems.ts";

const MAX_FILE_BYTES = 4 * 2 ** 20;

/** For callers that know a file's size before they read it. */
export function checkFileSize(size: number, file: string): void {
  if (size <= MAX_FILE_BYTES) return;
  const message = `the file has ${size} bytes, and the limit is ${MAX_FILE_BYTES / 2 ** 20} MiB.`;
  throw new DefinitionError([invalid({ file, line: 1, column: 1 }, "E0736", message)]);
}

/** The text of a file, with no byte-order mark and with every line ended by LF. */
export function decodeText(content: Uint8Array | string, file: string): string {
  checkFileSize(Buffer.byteLength(content), file);
  const text = typeof content === "string" ? content : decode(content, file);
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

function decode(bytes: Uint8Array, file: string): string {
  const encoding = markedEncoding(bytes) ?? declaredEncoding(bytes);
  if (!encoding) return isUtf8(bytes) ? new TextDecoder().decode(bytes) : decodeLatin1(bytes, file);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const message = `the file cannot be read as ${encoding}. Save it as UTF-8.`;
    throw new DefinitionError([invalid({ file, line: 1, column: 1 }, "E0700", message)]);
  }
}

/** UTF-8 with a stray byte in it is refused: as Latin-1, all its other accents would be garbled. */
function decodeLatin1(bytes: Uint8Array, file: string): string {
  const text = Buffer.from(bytes).toString("latin1");
  const runs = [...text.matchAll(/[\x80-\xff]+/g)];
  const strays = runs.filter(([run]) => !isUtf8(Buffer.from(run, "latin1")));
  if (strays.length === runs.length) return text;
  const at = advance({ file, line: 1, column: 1 }, text.slice(0, strays[0]?.index));
  throw new DefinitionError([invalid(at, "E0700", "this is not UTF-8, though other text in the file is. Retype it.")]);
}

/** UTF-16 shows itself by its mark, or by the zero byte in a first character that is ASCII. */
function markedEncoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return "UTF-16LE";
  if ((first === 0xfe && second === 0xff) || first === 0) return "UTF-16BE";
  return undefined;
}

/** What an XML declaration names. "UTF-8" and "UTF-16" are not believed: editors leave them in whatever they save. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = Buffer.from(bytes.subarray(0, 200)).toString("latin1");
  const name = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(head)?.[1];
  return name && /^utf-?(8|16)/i.test(name) ? undefined : name;
}
