// How what starts a run, a command or an upload, speaks to its workflow.
import type { Properties } from "../hadoop/configuration.ts";

/** The variable that takes the run's input: `${input}`, or else a `${inputDir}` that stands for a whole path. */
export function pathVariable(xml: string, properties: Properties, role: string): string | undefined {
  const mentions = (name: string, before: string) => {
    const use = new RegExp(`${before}\\$\\{\\s*${name}\\s*\\}`);
    return [xml, ...Object.values(properties)].some((text) => use.test(text));
  };
  if (mentions(role, "")) return role;
  return mentions(`${role}Dir`, "(?<!/)") ? `${role}Dir` : undefined;
}

/** Those of the given properties that are meant for the jobs, and not only for the workflow's EL. */
export function jobSettingsIn(given: Properties): Properties {
  return Object.fromEntries(
    Object.entries(given).filter(([name]) => /^(mapred|mapreduce|stream|windrow)\./.test(name)),
  );
}
