// CSV as RFC 4180 has it, and as lenient as a spreadsheet: a quote is special only at the start of a field.
import { Refusal } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";

export const csvProperties = (side: "input" | "output") => ({
  separator: `windrow.${side}.csv.separator`,
  header: `windrow.${side}.csv.header`,
});

export function dialectOf(conf: Configuration, side: "input" | "output"): { separator: string; hasHeader: boolean } {
  const properties = csvProperties(side);
  const separator = (conf.get(properties.separator) || ",").replace("\\t", "\t");
  if (/["\r\n]/.test(separator)) throw new Refusal(`${properties.separator} cannot hold a quote or a line end.`);
  return { separator, hasHeader: conf.boolean(properties.header) ?? true };
}

/**
 * Adds a line's fields to `fields`, and says whether the last is still in quotes at the end of the line. With
 * `inQuotes`, the line carries on the last of `fields`.
 */
export function parseLine(line: string, separator: string, fields: string[], inQuotes: boolean): boolean {
  let field = inQuotes ? (fields.pop() ?? "") : "";
  let isQuoted = inQuotes;
  for (let at = 0; ; field = "") {
    if (!isQuoted && line[at] === '"') {
      isQuoted = true;
      at++;
    }
    while (isQuoted) {
      const quote = line.indexOf('"', at);
      if (quote < 0) {
        fields.push(field + line.slice(at));
        return true;
      }
      isQuoted = line[quote + 1] === '"';
      field += line.slice(at, isQuoted ? quote + 1 : quote);
      at = isQuoted ? quote + 2 : quote + 1;
    }
    const end = line.indexOf(separator, at);
    fields.push(field + line.slice(at, end < 0 ? line.length : end));
    if (end < 0) return false;
    at = end + separator.length;
  }
}

export const quoted = (field: string): string => `"${field.replaceAll('"', '""')}"`;
