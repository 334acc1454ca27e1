// Checks a definition that is sent, or one that the parameter `file` names.
import { Refusal } from "../../errors.ts";
import { refuseIfAny } from "../../oozie/problems.ts";
import { nameOf } from "../../store/paths.ts";
import { readText } from "../../workflows/application/load.ts";
import { type Call, json } from "./call.ts";

export async function validate(call: Call) {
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
