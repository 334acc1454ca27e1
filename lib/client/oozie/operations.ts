import { ADMIN_OPERATIONS } from "./admin.ts";
import type { Operation } from "./api.ts";
import type { Call, Reply } from "./call.ts";
import { changeJob, showJob } from "./job.ts";
import { changeJobs, listJobs, submit } from "./jobs.ts";
import { listSlas } from "./sla.ts";
import { validate } from "./validate.ts";

/** A UserError that one throws is the caller's fault. */
export const OPERATIONS: Record<Operation, (call: Call) => Reply | Promise<Reply>> = {
  submit,
  listJobs,
  changeJobs,
  showJob,
  changeJob,
  listSlas,
  validate,
  ...ADMIN_OPERATIONS,
};
