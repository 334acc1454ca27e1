// A loopback proxy to put in front of LocalStack. It records requests, adds latency and injects faults.
import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * Point a client at `endpoint`. `requests` holds each request as `{ operation, bucket, key, headers }`, with the API's
 * own name for the operation, such as "GetObject". `latency` is in milliseconds, and can be changed at any time.
 */
export async function startProxy(target = process.env.AWS_ENDPOINT_URL, { latency = 0 } = {}) {
  const rules = [];
  const server = createServer(async (incoming, response) => {
    const request = describe(incoming);
    proxy.requests.push(request);
    const rule = rules.find(({ matches, times }) => times > 0 && matches(request));
    if (rule) rule.times--;
    try {
      const body = await buffer(incoming);
      if (proxy.latency > 0) await sleep(proxy.latency);
      await (rule?.fault ?? pass)({ request, body, response, forward: () => forward(target, incoming, body) });
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    requests: [],
    latency,
    /** Gives `fault` the next `times` requests that `which` (an operation, or a predicate) picks. */
    inject(which, fault, times = 1) {
      rules.push({ matches: typeof which === "string" ? ({ operation }) => operation === which : which, fault, times });
    },
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  return proxy;
}

const errorXml = (code) => `<?xml version="1.0"?><Error><Code>${code}</Code><Message>injected</Message></Error>`;

const pass = async ({ response, forward }) => reply(response, await forward());

const reply = (response, { status = 200, headers = {}, body }) => response.writeHead(status, headers).end(body);

async function sendHalf({ response, forward }) {
  const { status, headers, body } = await forward();
  await new Promise((resolve) => response.writeHead(status, headers).write(body.subarray(0, body.length / 2), resolve));
}

export const faults = {
  pass,
  /** Answers with this, and sends nothing on. */
  answer:
    (answer) =>
    ({ response }) =>
      reply(response, answer),
  /** Answers with one of S3's errors, and sends nothing on. The status may be 200. */
  error: (status, code, headers = {}) => faults.answer({ status, headers, body: errorXml(code) }),
  /** Passes the request on, and changes the answer's text. */
  rewrite:
    (change) =>
    async ({ response, forward }) => {
      const { status, headers, body } = await forward();
      const { "content-length": _, ...others } = headers;
      reply(response, { status, headers: others, body: change(body.toString()) });
    },
  /** Breaks the connection before the request takes effect. */
  reset: ({ response }) => response.socket.resetAndDestroy(),
  /** Breaks the connection after the request has taken effect. */
  loseReply: ({ response, forward }) => forward().then(() => response.socket.resetAndDestroy()),
  resetInBody: (exchange) => sendHalf(exchange).then(() => exchange.response.socket.destroySoon()),
  /** Never answers. */
  stall: () => {},
  stallInBody: sendHalf,
};

async function forward(target, { method, url, headers }, body) {
  const { hostname, port } = new URL(target);
  const [answer] = await once(send({ hostname, port, method, path: url, headers }).end(body), "response");
  return { status: answer.statusCode, headers: answer.headers, body: await buffer(answer) };
}

function describe({ method, url, headers }) {
  const [path, search] = url.split("?");
  const target = headers["x-amz-target"];
  if (target) return { operation: target.split(".").at(-1), headers };
  if (!headers.authorization?.includes("/s3/")) return { operation: `${method} ${path}`, headers };
  const [bucket, ...names] = path.slice(1).split("/").map(decodeURIComponent);
  const key = names.join("/");
  return { operation: s3Operation(method, key, new URLSearchParams(search), headers), bucket, key, headers };
}

function s3Operation(method, key, query, headers) {
  const isCopy = "x-amz-copy-source" in headers;
  if (query.has("uploads")) return method === "GET" ? "ListMultipartUploads" : "CreateMultipartUpload";
  if (query.has("partNumber")) return isCopy ? "UploadPartCopy" : "UploadPart";
  if (query.has("uploadId")) {
    return { POST: "CompleteMultipartUpload", DELETE: "AbortMultipartUpload", GET: "ListParts" }[method];
  }
  if (query.has("delete")) return "DeleteObjects";
  if (query.has("list-type")) return "ListObjectsV2";
  if (key === "") return `${method} bucket`;
  return { GET: "GetObject", HEAD: "HeadObject", PUT: isCopy ? "CopyObject" : "PutObject", DELETE: "DeleteObject" }[
    method
  ];
}
