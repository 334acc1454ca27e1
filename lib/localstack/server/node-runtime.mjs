// Stands in for the client in Lambda's Node runtime: loads the handler, then serves the Runtime API's invocations.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";

const { env } = process;

async function call(path, body) {
  const url = `http://${env.AWS_LAMBDA_RUNTIME_API}/2018-06-01/runtime/${path}`;
  const [response] = await once(request(url, { method: body ? "POST" : "GET" }).end(body), "response");
  return { headers: response.headers, body: await text(response) };
}

function report(path, error) {
  console.error(error);
  const { name = typeof error, message = String(error), stack = "" } = error instanceof Error ? error : {};
  return call(path, JSON.stringify({ errorType: name, errorMessage: message, trace: stack.split("\n") }));
}

const runtimeError = (kind, message) => Object.assign(new Error(message), { name: `Runtime.${kind}` });

async function loadHandler() {
  const [, stem, name] = /^(.*)\.([^.]+)$/.exec(env._HANDLER);
  const file = [".js", ".mjs", ".cjs"].map((suffix) => join(env.LAMBDA_TASK_ROOT, stem + suffix)).find(existsSync);
  if (!file) throw runtimeError("ImportModuleError", `Cannot find module '${stem}'`);
  const module = await import(pathToFileURL(file));
  const handler = module[name] ?? module.default?.[name];
  if (!handler) throw runtimeError("HandlerNotFound", `${env._HANDLER} is undefined or not exported`);
  return handler;
}

const contextOf = (headers) => ({
  awsRequestId: headers["lambda-runtime-aws-request-id"],
  invokedFunctionArn: headers["lambda-runtime-invoked-function-arn"],
  functionName: env.AWS_LAMBDA_FUNCTION_NAME,
  functionVersion: env.AWS_LAMBDA_FUNCTION_VERSION,
  memoryLimitInMB: env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
  logGroupName: env.AWS_LAMBDA_LOG_GROUP_NAME,
  logStreamName: env.AWS_LAMBDA_LOG_STREAM_NAME,
  getRemainingTimeInMillis: () => Number(headers["lambda-runtime-deadline-ms"]) - Date.now(),
});

let errorPath = "init/error";
// An error in the handler's loading, or one that escapes it, is reported and then ends the runtime.
process.on("uncaughtException", (error) => report(errorPath, error).finally(() => process.exit(1)));

const handler = await loadHandler();
for (;;) {
  const { headers, body } = await call("invocation/next");
  const context = contextOf(headers);
  errorPath = `invocation/${context.awsRequestId}/error`;
  try {
    const result = await handler(JSON.parse(body), context);
    await call(`invocation/${context.awsRequestId}/response`, JSON.stringify(result ?? null));
  } catch (error) {
    await report(errorPath, error);
  }
}
