// How the options of a command, or an upload, become properties of a workflow and of its jobs.
import type { Properties } from "../../hadoop/configuration.ts";
import { currentName } from "../../hadoop/property-names.ts";

/** The variable that takes the run's input: `${input}`, or else a `${inputDir}` that stands for a whole path. */
export function pathVariable(xml: string, properties: Properties, role: string): string | undefined {
  const mentions = (name: string, before: string) => {
    const use = new RegExp(`${before}\\$\\{\\s*${name}\\s*\\}`);
    return [xml, ...Object.values(properties)].some((text) => use.test(text));
  };
  if (mentions(role, "")) return role;
  return mentions(`${role}Dir`, "(?<!/)") ? `${role}Dir` : undefined;
}

const JOB_SETTING = /^(mapred|mapreduce|stream|windrow)\./;

/** Those of the given properties that are meant for the jobs, and not only for the workflow's EL. */
export function jobSettingsIn(given: Properties): Properties {
  return Object.fromEntries(Object.entries(given).filter(([name]) => JOB_SETTING.test(name)));
}

/** Those of a workflow's properties that its TypeScript jobs see: all but the settings of Oozie and of the engine. */
export function jobVariablesIn(properties: Properties): Properties {
  const isVariable = (name: string) => !JOB_SETTING.test(currentName(name)) && !name.startsWith("oozie.");
  return Object.fromEntries(Object.entries(properties).filter(([name]) => isVariable(name)));
}
