// DistCp's command line.
import { UserError } from "../../errors.ts";
import { didYouMean } from "../../oozie/suggestion.ts";

const SWITCHES = ["-update", "-overwrite", "-delete", "-skipcrccheck", "-append", "-atomic", "-i"] as const;
const VALUED = ["-f", "-filters"] as const;

/** These tune a cluster's job or keep HDFS's metadata. No byte of the copy depends on them. */
const IDLE_SWITCH = /^-(p[rbugpcaxte]*|v|async|direct|useiterator|updateRoot|D.+)$/;
const IDLE_VALUED = /^-(D|m|bandwidth|strategy|log|tmp|numListstatusThreads|blocksperchunk|copybuffersize)$/;

/** These need HDFS's snapshots, or DistCp's own listings. */
export const UNSUPPORTED = ["-diff", "-rdiff", "-xtrack"];

export interface Options {
  switches: Set<(typeof SWITCHES)[number]>;
  values: Map<(typeof VALUED)[number], string>;
  sources: string[];
  target: string;
  /** The options that have no effect, without their values, which may be secret. */
  idle: string[];
}

export function parseOptions(args: string[]): Options {
  const options: Omit<Options, "target"> = { switches: new Set(), values: new Map(), sources: [], idle: [] };
  const rest = args.filter((arg) => arg !== "");
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const asSwitch = SWITCHES.find((name) => name === arg);
    const asValued = VALUED.find((name) => name === arg);
    if (asSwitch) options.switches.add(asSwitch);
    else if (asValued) options.values.set(asValued, rest.shift() ?? "");
    else if (!arg.startsWith("-")) options.sources.push(arg);
    else if (IDLE_SWITCH.test(arg) || IDLE_VALUED.test(arg)) {
      options.idle.push(arg.replace(/=.*/s, ""));
      if (IDLE_VALUED.test(arg)) rest.shift();
    } else throw new UserError(`distcp has no option ${arg}.${didYouMean(arg, [...SWITCHES, ...VALUED])}`);
  }
  const target = options.sources.pop();
  const hasSources = options.sources.length > 0;
  if (!target || hasSources === options.values.has("-f")) {
    throw new UserError("distcp needs either sources or -f LIST, and then a target.");
  }
  checkSwitches(options.switches);
  return { ...options, target };
}

function checkSwitches(switches: Options["switches"]): void {
  const [updates, overwrites] = [switches.has("-update"), switches.has("-overwrite")];
  if (updates && overwrites) throw new UserError("distcp takes -update or -overwrite, not both.");
  if (switches.has("-delete") && !updates && !overwrites) throw new UserError("-delete needs -update or -overwrite.");
  if (switches.has("-atomic") && updates) throw new UserError("distcp takes -atomic or -update, not both.");
}
