import { Configuration } from "../../hadoop/configuration.ts";
import { JOB, JOB_FOLDER } from "../../programs/typescript/program.ts";
import { nameOf, parentOf } from "../../store/paths.ts";
import type { Home } from "../engine.ts";
import { storeCodeBundle } from "./code-bundles.ts";
import { amendAction, applicationFile, type Submission, sourceOf } from "./submission.ts";
import { uploadJob } from "./upload.ts";

/** Readies the job file that a lone action names, if it names one. `bundle` is its code bundle, if that has been made. */
export async function withJobCode(home: Home, submission: Submission, bundle?: string): Promise<Submission> {
  const named = new Configuration(sourceOf(submission).properties).get(JOB)?.trim();
  if (!named) return submission;
  const job = bundle ? nameOf(named) : await uploadJob(home, named);
  return {
    ...amendAction(submission, { [JOB]: job, [JOB_FOLDER]: (!bundle && parentOf(job)) || "/" }),
    bundles: { [applicationFile(submission, job)]: bundle ?? (await storeCodeBundle(home, job)) },
  };
}
