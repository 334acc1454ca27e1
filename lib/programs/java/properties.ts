// The properties that send a job to Java, whatever classes it names.
import type { Configuration } from "../../hadoop/configuration.ts";

/** Set by windrow on a job that has been through Hadoop's client. */
export const SUBMISSION = "windrow.java.submission";
export const CUSTOM_MAIN = "oozie.launcher.action.main.class";
const CONFIG_CLASS = "oozie.action.config.class";

export const needsJava = (conf: Configuration): boolean =>
  [SUBMISSION, CUSTOM_MAIN, CONFIG_CLASS].some((name) => conf.get(name));
