// `windrow doctor`: what this machine has of what windrow can use.
import { messageOf } from "../../errors.ts";
import { DEFAULT_STACK } from "../command-options.ts";
import { findCredentials, findStack } from "./aws.ts";
import { findHome, findJava, findLocalStackPython, findNode, findPython } from "./machine.ts";

interface Check {
  name: string;
  /** What cannot be done without it. Left out, nothing can, and the command fails. */
  neededFor?: string;
  /** Says what it found, or throws what to do about it. */
  find(): Promise<string>;
}

interface Finding {
  name: string;
  status: "ok" | "missing" | "failed";
  detail: string;
  neededFor?: string;
}

export async function doctor({ stack, json }: { stack?: string; json?: boolean }): Promise<void> {
  const checks: Check[] = [
    { name: "Node", find: findNode },
    { name: "Run records", find: findHome },
    { name: "Java", neededFor: "Java jobs", find: findJava },
    { name: "Python", neededFor: "Python programs", find: findPython },
    { name: "Python 3.13", neededFor: "windrow localstack", find: findLocalStackPython },
    { name: "Credentials", neededFor: "s3:// paths and stacks", find: findCredentials },
    {
      name: "Stack",
      neededFor: stack === undefined ? "--stack" : undefined,
      find: () => findStack(stack ?? DEFAULT_STACK),
    },
  ];
  const findings = await Promise.all(checks.map(examine));
  console.log(json ? JSON.stringify({ findings }) : findings.map(describe).join("\n"));
  if (findings.some(({ status }) => status === "failed")) process.exitCode = 1;
}

async function examine({ name, neededFor, find }: Check): Promise<Finding> {
  try {
    return { name, status: "ok", detail: await find(), neededFor };
  } catch (error) {
    return { name, status: neededFor ? "missing" : "failed", detail: messageOf(error), neededFor };
  }
}

function describe({ name, status, detail, neededFor }: Finding): string {
  const comfort = status === "missing" ? `Only for ${neededFor}. ` : "";
  return `${status.padEnd(9)}${name.padEnd(13)}${comfort}${detail}`;
}
