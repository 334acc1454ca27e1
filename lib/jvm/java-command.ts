import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { codeOf, messageOf, Refusal } from "../errors.ts";

const OLDEST = 17;
/** Hadoop 3.4.2 finds its user through the security manager's API, which Java 24 switched off. */
const NEWEST = 23;

const ADVICE =
  "Install a Java 17 or 21 runtime (Debian and Ubuntu: apt install openjdk-17-jre-headless; macOS: brew install " +
  "openjdk@21), and put it on PATH or set JAVA_HOME.";

let found: string | undefined;

/** The `java` of JAVA_HOME, or else of PATH, if Hadoop runs on it. */
export async function javaCommand(): Promise<string> {
  if (found) return found;
  const inHome = process.env.JAVA_HOME && join(process.env.JAVA_HOME, "bin/java");
  const command = inHome && existsSync(inHome) ? inHome : "java";
  const version = await javaVersion(command);
  if (version < OLDEST || version > NEWEST) {
    throw new Refusal(`This needs Java ${OLDEST} to ${NEWEST}, and "${command}" is Java ${version}. ${ADVICE}`);
  }
  found = command;
  return command;
}

export async function javaVersion(command: string): Promise<number> {
  // Unlike -version, this is answered without starting a JVM.
  const { stderr } = await promisify(execFile)(command, ["-fullversion"]).catch((error) => {
    const fault = codeOf(error) === "ENOENT" ? "none is installed" : `it does not start: ${messageOf(error).trim()}`;
    throw new Refusal(`This needs Java, and ${fault}. ${ADVICE}`);
  });
  return Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]);
}
