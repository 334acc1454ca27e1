// The thread of one call of a custom action.
import { parentPort, workerData } from "node:worker_threads";
import * as v from "valibot";
import { UserError } from "../../errors.ts";
import { resolvePath } from "../../hadoop/root.ts";
import { childText, childTexts } from "../../oozie/xml/element.ts";
import { openCode } from "../../programs/typescript/code.ts";
import { openStore } from "../../store/open.ts";
import { ActionError, ERROR_KINDS } from "../action-error.ts";
import type { ActionCall } from "./define-action.ts";
import { ERROR_CODE, type Reply, type Request } from "./messages.ts";

const Action = v.looseObject({ run: v.function() });
const Data = v.optional(
  v.record(v.string(), v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String))),
  {},
);

const { code, root, ...given }: Request = workerData;

const call: ActionCall = {
  ...given,
  text: (name) => childText(given.element, name),
  texts: (name) => childTexts(given.element, name),
  path: (path) => resolvePath(root, path),
  error(kind, code, message) {
    if (ERROR_KINDS.includes(kind)) return new ActionError(kind, String(code), message);
    return new UserError(`"${kind}" is not a kind of error. Choose from ${ERROR_KINDS.join(", ")}.`);
  },
};

async function perform(): Promise<Reply> {
  const { exported, explain, close } = await openCode(openStore(), code);
  try {
    if (!v.is(Action, exported))
      throw new UserError("Its file must have: export default defineAction({ run() { … } }).");
    const data = v.safeParse(Data, await exported.run(call));
    if (!data.success) throw new UserError("It must return nothing, or an object of strings, numbers and booleans.");
    return { data: data.output };
  } catch (error) {
    if (error instanceof ActionError) return { error: { kind: error.kind, code: error.code, message: error.message } };
    const message = error instanceof UserError ? `<${given.element.name}>: ${error.message}` : explain(error);
    return { error: { kind: "error", code: ERROR_CODE, message } };
  } finally {
    await close();
  }
}

parentPort?.postMessage(await perform());
// Unlike terminating the thread from outside, this first hands over all that it has printed.
process.exit();
