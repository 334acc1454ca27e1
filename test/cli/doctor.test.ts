import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { doctor } from "../../lib/cli/doctor/index.ts";
import { OUTPUT_PREFIX } from "../../lib/engines/aws/deployment.ts";
import { folderWith } from "../support/folders.ts";

const deployment = {
  bucket: "hay",
  machinePrefix: "arn",
  machineRole: "arn",
  functions: { step: "step", node: "node", java: "java" },
  fleet: { workers: 1, megabytes: 2048 },
};

/** Stands in for CloudFormation, and for the service that gives an instance its role. */
const requests = [];
const server = createServer((request, response) => {
  requests.push(request.url);
  const output = `<OutputKey>${OUTPUT_PREFIX}</OutputKey><OutputValue>${JSON.stringify(deployment)}</OutputValue>`;
  const stacks = `<Stacks><member><Outputs><member>${output}</member></Outputs></member></Stacks>`;
  response.end(
    `<DescribeStacksResponse><DescribeStacksResult>${stacks}</DescribeStacksResult></DescribeStacksResponse>`,
  );
}).listen(0, "127.0.0.1");
await once(server, "listening");
const endpoint = `http://127.0.0.1:${server.address().port}`;
afterAll(() => void server.close());

beforeEach(() => {
  requests.length = 0;
  vi.stubEnv("PATH", folderWith());
  vi.stubEnv("JAVA_HOME", undefined);
  vi.stubEnv("AWS_ENDPOINT_URL", endpoint);
  vi.stubEnv("AWS_EC2_METADATA_SERVICE_ENDPOINT", endpoint);
});
afterEach(() => void vi.unstubAllEnvs());

async function examine(options = {}) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await doctor({ ...options, json: true });
  const status = process.exitCode ?? 0;
  process.exitCode = undefined;
  const { findings } = JSON.parse(log.mock.lastCall[0]);
  return { status, ...Object.fromEntries(findings.map((finding) => [finding.name, finding])) };
}

test("tools that only some jobs need are reported, and fail nothing", async () => {
  expect(await examine()).toMatchObject({
    status: 0,
    Node: { status: "ok", detail: process.versions.node },
    Java: { status: "missing", detail: expect.stringContaining("JAVA_HOME") },
    Python: { status: "missing" },
    Stack: { status: "ok", detail: "Windrow, with the bucket hay, runs Node, Java" },
  });
});

test("with no credentials nothing is called, and only a stack that was asked for is a failure", async () => {
  const config = "[default]\nregion = us-east-1\n[profile other]\naws_access_key_id = test\n";
  vi.stubEnv("AWS_CONFIG_FILE", join(folderWith({ config }), "config"));
  vi.stubEnv("AWS_ACCESS_KEY_ID", undefined);
  expect(await examine()).toMatchObject({
    status: 0,
    Credentials: { status: "missing" },
    Stack: { status: "missing" },
  });
  expect(await examine({ stack: "Mine" })).toMatchObject({ status: 1, Stack: { status: "failed" } });
  expect(requests).toEqual([]);
});

test("a profile's credentials are found, and never shown", async () => {
  const config = "[profile other]\naws_access_key_id = dummy-id\naws_secret_access_key = dummy-key\n";
  vi.stubEnv("AWS_CONFIG_FILE", join(folderWith({ config }), "config"));
  vi.stubEnv("AWS_ACCESS_KEY_ID", undefined);
  vi.stubEnv("AWS_PROFILE", "other");
  const findings = await examine();
  expect(findings).toMatchObject({
    Credentials: { detail: expect.stringContaining("other") },
    Stack: { status: "ok" },
  });
  expect(JSON.stringify(findings)).not.toContain("dummy");
});

test("a home that cannot be written is a failure", async () => {
  vi.stubEnv("WINDROW_HOME", join(folderWith({ file: "" }), "file/home"));
  expect(await examine()).toMatchObject({ status: 1, "Run records": { status: "failed" } });
});
