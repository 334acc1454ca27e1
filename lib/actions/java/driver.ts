// A driver: a Java main class whose FileSystem is the root, and whose jobs run on windrow.
import { type Root, resolvePath } from "../../hadoop/root.ts";
import { fileCalls } from "../../jvm/file-calls.ts";
import { Jvm, type JvmExit } from "../../jvm/jvm.ts";
import type { JvmSettings } from "../../jvm/jvm-settings.ts";
import { InputFiles } from "../../programs/java/input-files.ts";
import { withStaging } from "../../programs/java/submission.ts";
import type { Store } from "../../store/store.ts";
import { DriverJobs, type JobRunner } from "./driver-jobs.ts";
import { dryRunCalls } from "./dry-run.ts";

export interface DriverContext {
  store: Store;
  root: Root;
  /** A store path for what the driver stages. The caller deletes it afterwards. */
  staging: string;
  runner: JobRunner;
  /** Store paths of jars that every job gets, beside those that the driver gives it. */
  jobClasspath: string[];
  /** Keeps the driver from changing any file but those that it stages. */
  dryRun?: boolean;
  /** Stops the driver and its jobs. */
  signal: AbortSignal;
  /** Gets windrow's remarks, and what the driver prints unless that goes to `stdio`. */
  log(text: string): void;
}

export type Driver = Omit<JvmSettings, "user">;

export interface DriverResult {
  exit: JvmExit;
  jobs: DriverJobs;
}

/** Runs the driver to its end. Jobs that it leaves running are awaited if it succeeded, and otherwise killed. */
export async function runDriver(driver: Driver, context: DriverContext): Promise<DriverResult> {
  const { signal, log } = context;
  const root = withStaging(context.root, context.staging);
  const inputs = new InputFiles(context.store, root);
  const jobs = new DriverJobs(context.runner, root, context.jobClasspath, inputs);
  const settings = {
    ...driver,
    mainClass: "windrow.Driver",
    args: [driver.mainClass, ...driver.args],
    user: root.user,
  };
  const jvm = await Jvm.start(settings, (message) => log(`${message}\n`));
  const resolve = (path: string) => resolvePath(root, path);
  const files = context.dryRun ? dryRunCalls(inputs.store, resolve, context) : fileCalls(inputs.store, resolve);
  jvm.calls = { ...files, ...jobs.calls };
  jvm.onOutput = log;

  const stop = () => Promise.allSettled([jvm.stop(), jobs.killAll()]);
  if (signal.aborted) stop();
  signal.addEventListener("abort", stop);
  try {
    const exit = await jvm.exited;
    await (exit.status === 0 ? jobs.awaitAll() : jobs.killAll());
    return { exit, jobs };
  } finally {
    signal.removeEventListener("abort", stop);
  }
}

/** The message of the last job that failed, which is likely to be why its driver did. */
export function lastJobFailure({ all }: DriverJobs): string | undefined {
  const failed = all.findLast(({ run }) => run?.status !== "SUCCEEDED" && run?.message);
  return failed && `The job "${failed.name}" failed: ${failed.run?.message}`;
}
