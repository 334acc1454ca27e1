// A client of Lambda's Runtime API, for functions whose managed runtime is not Node's.
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { text } from "node:stream/consumers";
import { messageOf } from "../../errors.ts";

/** The part of the Node runtime's `context` that windrow's handlers use. */
export interface Invocation {
  getRemainingTimeInMillis(): number;
}

export type Handler = (event: unknown, invocation: Invocation) => Promise<unknown>;

/** Answers one invocation after another, for as long as Lambda keeps the process. */
export async function serveInvocations(handler: Handler): Promise<never> {
  const base = `http://${process.env.AWS_LAMBDA_RUNTIME_API}/2018-06-01/runtime/invocation`;
  for (;;) {
    const { headers, body } = await call(`${base}/next`);
    const invocation = { getRemainingTimeInMillis: () => Number(headers["lambda-runtime-deadline-ms"]) - Date.now() };
    const { outcome, reply } = await answer(() => handler(JSON.parse(body), invocation));
    await call(`${base}/${headers["lambda-runtime-aws-request-id"]}/${outcome}`, JSON.stringify(reply));
  }
}

/** A failure has the shape that the Node runtime gives it: Step Functions takes `errorType` as the error's name. */
async function answer(invoke: () => Promise<unknown>): Promise<{ outcome: "response" | "error"; reply: unknown }> {
  try {
    return { outcome: "response", reply: (await invoke()) ?? null };
  } catch (error) {
    console.error(error);
    const errorType = error instanceof Error ? error.name : "Error";
    return { outcome: "error", reply: { errorType, errorMessage: messageOf(error) } };
  }
}

/** Not `fetch`, which gives up after five minutes: the next invocation may be hours away. */
async function call(url: string, body?: string) {
  const sent = request(url, { method: body === undefined ? "GET" : "POST", agent: false }).end(body);
  const [response]: IncomingMessage[] = await once(sent, "response");
  if (!response?.statusCode || response.statusCode >= 300) {
    throw new Error(`Lambda answered ${url} with status ${response?.statusCode}.`);
  }
  return { headers: response.headers, body: await text(response) };
}
