// How Pig is set up to run on windrow, in an action and at the terminal.
import type { Properties } from "../../hadoop/configuration.ts";

export const PIG_JARS = "pig";

/** An option of Pig's shell script, and the sets of jars that it adds. */
export const USE_HCATALOG = "-useHCatalog";
export const HCATALOG_JARS = ["hcatalog", "hive"];

/** Pig's own JVM runs most of its code once, so the optimising compiler costs more than it gains. */
export function jvmOptionsFor(args: string[]): string[] {
  return engineOf(args)?.toLowerCase() === "local" ? [] : ["-XX:TieredStopAtLevel=1"];
}

export const PIG_DEFAULTS: Properties = {
  // The driver's staging folder, which is deleted however the script ends.
  "pig.temp.dir": "/_mounts/staging/pig",
  // Pig would look at its jobs only every five seconds.
  "pig.jobcontrol.sleep": "50",
  // There is no timeline server, and there are no reports of single tasks.
  "pig.ats.enabled": "false",
  "pig.stats.notaskreport": "true",
};

/** Why Pig cannot run with these arguments, if they ask for Tez or Spark. */
export function unsupportedEngine(args: string[]): string | undefined {
  const engine = engineOf(args) ?? "";
  return /^(tez|spark)/i.test(engine)
    ? `Pig cannot run on ${engine} here. Leave out -x, and it runs the script as MapReduce jobs.`
    : undefined;
}

const engineOf = (args: string[]) => args.findLast((_, index) => /^--?(x|exectype)$/.test(args[index - 1] ?? ""));
