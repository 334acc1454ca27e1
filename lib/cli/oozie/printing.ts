// Lays the API's JSON out as Oozie's client does, since scripts read that layout.
import * as v from "valibot";
import { offsetText } from "../../client/oozie/call.ts";
import { UserError } from "../../errors.ts";
import { wallClock, type Zone, zoneNamed } from "../../oozie/time/zones.ts";
import { type ApiOptions, lastOf } from "./options.ts";

const Fields = v.record(v.string(), v.unknown());
export type Fields = v.InferOutput<typeof Fields>;

export interface Style {
  zone: Zone;
  isVerbose: boolean;
}

export type Printout = (fields: Fields, style: Style) => string;

export interface Columns {
  brief: [heading: string, field: string, width: number][];
  /** With -verbose, if they are others: the field under each heading, in order. */
  verbose?: Record<string, string>;
}

export const RULER = "-".repeat(132);

export function printer(given: ApiOptions): (reply: string, page: Printout) => void {
  const local = given.localtime && Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zone = zoneNamed(lastOf(given.timezone) ?? local ?? (process.env.OOZIE_TIMEZONE || "UTC"));
  return (reply, page) =>
    console.log(given.json ? reply : page(parseReply(reply), { zone, isVerbose: !!given.verbose }));
}

function parseReply(reply: string): Fields {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), Fields), reply);
  if (!parsed.success) throw new UserError("The server's reply is not Oozie's JSON. Is its URL right?");
  return parsed.output;
}

export const fieldOf = (reply: string, name: string): string => String(parseReply(reply)[name]);

export const warningsIn = (reply: string): string[] => v.parse(v.array(v.string()), parseReply(reply).warnings ?? []);

export const fieldsOf = (object: unknown): Fields => v.parse(Fields, object ?? {});

export const rowsOf = (list: unknown): Fields[] => v.parse(v.array(Fields), list ?? []);

/** A run's name is its user's text, and must not drive the terminal or break a row. */
function cell(fields: Fields, name: string, { zone, isVerbose }: Style): string {
  const value = fields[name];
  if (value === null || value === undefined || value === "") return "-";
  if (!/Time$|^lastAction$/.test(name)) return String(value).replace(/\p{Cc}+/gu, " ");
  const time = Date.parse(String(value));
  const stamp = wallClock(time, zone).toISOString().replace("T", " ");
  return `${stamp.slice(0, isVerbose ? 19 : 16)} GMT${offsetText(time, zone)}`;
}

/** A line for each label, with the colons in one column. */
export function form(fields: Fields, labels: Record<string, string>, style: Style): string[] {
  const width = Math.max(...Object.keys(labels).map((label) => label.length));
  return Object.entries(labels).map(([label, name]) => `${label.padEnd(width)}: ${cell(fields, name, style)}`);
}

/** With -verbose, tabs stand between the cells. */
export function table(rows: Fields[], { brief, verbose }: Columns, style: Style): string[] {
  const shown = style.isVerbose && verbose ? Object.entries(verbose) : brief;
  const padded = (text: string, index: number) => `${text} `.padEnd(brief[index]?.[2] ?? 0);
  const line = (cells: string[]) => (style.isVerbose ? cells.join("\t") : cells.map(padded).join("").trimEnd());
  const headings = shown.map(([heading]) => heading);
  const cells = rows.map((row) => shown.map(([, name]) => cell(row, name, style)));
  return [headings, ...cells].flatMap((each) => [line(each), RULER]);
}
