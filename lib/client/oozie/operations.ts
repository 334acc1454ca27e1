import { Refusal } from "../../errors.ts";
import { refuseIfAny } from "../../oozie/problems.ts";
import { nameOf } from "../../store/paths.ts";
import { readText } from "../../workflows/application/load.ts";
import { ADMIN_OPERATIONS } from "./admin.ts";
import type { Operation } from "./api.ts";
import { type Call, json, type Reply } from "./call.ts";
import { changeJob, showJob } from "./job.ts";
import { changeJobs, listJobs, submit } from "./jobs.ts";
import { listSlas } from "./sla.ts";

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

async function validate(call: Call) {
  const file = call.query.get("file") ?? "";
  const xml = call.body.trim() ? call.body : await readDefinition(call, file);
  refuseIfAny(await call.service.check(xml, nameOf(file) || "the request's body"));
  return json({ validate: "Valid workflow-app" });
}

async function readDefinition({ service, user, query }: Call, file: string): Promise<string> {
  if (!file) throw new Refusal("Send a definition, or name one in the parameter file.", "E0305");
  const { path } = await service.locate({ file, "user.name": user ?? query.get("user") ?? "" }, "file", "workflow.xml");
  return (await readText(service.engine.store, path)) ?? "";
}
