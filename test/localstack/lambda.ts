import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { Lambda } from "@aws-sdk/client-lambda";
import { zipSync } from "fflate";
import { vi } from "vitest";

export const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])));

/**
 * Creates a function whose code is `files`, with a layer for each of `layers`. `invoke` gives its `result` or its
 * `error`, and its `log`.
 */
export async function createFunction({ files, layers = [], variables = {}, ...settings }, endpoint) {
  const lambda = new Lambda({ endpoint });
  const FunctionName = `test-${randomUUID()}`;
  const publish = (layer) =>
    lambda.publishLayerVersion({ LayerName: randomUUID(), Content: { ZipFile: zipOf(layer) } });
  await lambda.createFunction({
    FunctionName,
    Role: "arn:aws:iam::000000000000:role/test",
    Runtime: "nodejs22.x",
    Handler: "index.handler",
    Timeout: 120,
    MemorySize: 512,
    Code: { ZipFile: zipOf(files) },
    Layers: (await Promise.all(layers.map(publish))).map((layer) => layer.LayerVersionArn),
    Environment: { Variables: variables },
    ...settings,
  });
  await vi.waitUntil(
    async () => (await lambda.getFunctionConfiguration({ FunctionName })).State !== "Pending",
    120_000,
  );
  return {
    async invoke(event = {}) {
      const reply = await lambda.invoke({ FunctionName, Payload: JSON.stringify(event), LogType: "Tail" });
      const log = Buffer.from(reply.LogResult ?? "", "base64").toString();
      return { [reply.FunctionError ? "error" : "result"]: JSON.parse(reply.Payload.transformToString()), log };
    },
    remove: () => lambda.deleteFunction({ FunctionName }),
  };
}

/** A function that runs its event's `code` as the body of an async function of `context` and `require`. */
export const EVALUATOR = {
  "index.js": `exports.handler = (event, context) =>
    new (async () => {}).constructor("context", "require", event.code)(context, require);`,
};

/** A process that has ended but that nobody has waited for yet counts as gone. */
export const isAlive = (pid) => /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", `${pid}`]).stdout.toString());
