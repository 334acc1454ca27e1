// The output formats, by short name and by Hadoop class.
import { Refusal } from "../errors.ts";
import type { Configuration } from "../hadoop/configuration.ts";
import type { Api, OutputFormat } from "./format.ts";
import { textOutput } from "./text/output.ts";

interface Registered {
  name: string;
  classes: string[];
  format: OutputFormat;
}

const hadoop = (oldPackage: string, name: string) => [
  `org.apache.hadoop.${oldPackage}.${name}`,
  `org.apache.hadoop.mapreduce.lib.output.${name}`,
];

const nullOutput: OutputFormat = {
  extension: () => "",
  open: async () => ({ write() {}, writeText() {}, finish() {} }),
};

const FORMATS: Registered[] = [
  { name: "text", classes: hadoop("mapred", "TextOutputFormat"), format: textOutput },
  { name: "null", classes: hadoop("mapred.lib", "NullOutputFormat"), format: nullOutput },
];

export const OUTPUT_FORMAT = "windrow.output.format";
const CLASS_PROPERTY = { old: "mapred.output.format.class", new: "mapreduce.job.outputformat.class" };
const LAZY_CLASSES = hadoop("mapred.lib", "LazyOutputFormat");
const BEHIND_LAZY = "mapreduce.output.lazyoutputformat.outputformat";

export interface ChosenOutput extends OutputFormat {
  /** Its short name, such as "text". */
  name: string;
  /** When a task leaves a file. A job whose tasks never do needs no output folder. */
  files: "always" | "if-written" | "never";
}

/** Streaming's command line lets a class go without its package. */
const names = (classes: string[], wanted: string) => classes.some((each) => `.${each}`.endsWith(`.${wanted}`));
const find = (wanted: string) => FORMATS.find(({ name, classes }) => name === wanted || names(classes, wanted));

/** Whether windrow writes this format itself, with no JVM. */
export const isNativeOutputFormat = (name: string): boolean => find(name) !== undefined || names(LAZY_CLASSES, name);

function givenName(conf: Configuration, api: Api): string {
  const properties = [OUTPUT_FORMAT, CLASS_PROPERTY[api], ...Object.values(CLASS_PROPERTY)];
  return properties.map((property) => conf.get(property)?.trim()).find(Boolean) ?? "text";
}

/** The short name or class that the job gives; for LazyOutputFormat, that of the format behind it. */
export function outputFormatName(conf: Configuration, api: Api): string {
  const given = givenName(conf, api);
  if (!names(LAZY_CLASSES, given)) return given;
  const behind = conf.get(BEHIND_LAZY)?.trim();
  if (!behind) throw new Refusal(`LazyOutputFormat needs the real output format in ${BEHIND_LAZY}.`);
  return behind;
}

export function outputFormatOf(conf: Configuration, api: Api): ChosenOutput {
  const wanted = outputFormatName(conf, api);
  const found = find(wanted);
  if (!found) {
    const known = FORMATS.map(({ name }) => name).join(", ");
    throw new Refusal(`windrow has no output format ${wanted}. It has ${known}, also under their Hadoop class names.`);
  }
  const { name, format } = found;
  if (format === nullOutput) return { ...format, name, files: "never" };
  return { ...format, name, files: names(LAZY_CLASSES, givenName(conf, api)) ? "if-written" : "always" };
}
