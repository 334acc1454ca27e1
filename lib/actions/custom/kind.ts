// An action type that `defineAction` supplies. It runs on a thread, so that it can neither block nor outlive its run.
import { once } from "node:events";
import { finished } from "node:stream/promises";
import { Worker } from "node:worker_threads";
import { messageOf, ProgramError, UserError } from "../../errors.ts";
import { builtFile } from "../../installation.ts";
import type { ActionContext, ActionKind } from "../action.ts";
import { ActionError } from "../action-error.ts";
import { prepare } from "../prepare.ts";
import { ERROR_CODE, type Reply, type Request } from "./messages.ts";

/** Left for recording what became of an action that would outlast its function. */
const SPARE_MILLISECONDS = 5000;

export function customKind(bundle: string): ActionKind {
  return {
    errorCode: ERROR_CODE,
    runtime: () => "node",
    async start(context) {
      const { name, run, attempt, body, root } = context;
      await prepare(context);
      const configuration = await context.configuration();
      const request = {
        code: { bundle, folder: context.applicationFile("actions") },
        root,
        name,
        attempt,
        configuration,
        runId: run.id,
        properties: run.properties,
        element: body,
      };
      const reply = await onThread(request, context);
      if ("data" in reply) return { do: "finish", data: reply.data };
      throw new ActionError(reply.error.kind, reply.error.code, reply.error.message);
    },
  };
}

async function onThread(workerData: Request, { signal, deadline, log }: ActionContext): Promise<Reply> {
  const worker = new Worker(builtFile("action-worker.js"), { workerData, execArgv: [], stdout: true, stderr: true });
  const printed = [worker.stdout, worker.stderr].map((stream) => finished(stream.setEncoding("utf8").on("data", log)));
  const replies: Reply[] = [];
  worker.on("message", (reply) => replies.push(reply));

  const timeLeft = Math.max(0, Math.floor(deadline - Date.now() - SPARE_MILLISECONDS));
  const timeout = Number.isFinite(timeLeft) ? AbortSignal.timeout(timeLeft) : undefined;
  try {
    const [status] = await once(worker, "exit", { signal: AbortSignal.any(timeout ? [signal, timeout] : [signal]) });
    if (replies[0]) return replies[0];
    throw new Error(`it exited with status ${status}, or awaited a promise that nothing could settle.`);
  } catch (error) {
    if (timeout?.aborted) throw new UserError("The action has used all the time that its function is allowed.");
    throw new ProgramError(`<${workerData.element.name}> did not return: ${messageOf(error)}`);
  } finally {
    await Promise.allSettled([worker.terminate(), ...printed]);
  }
}
