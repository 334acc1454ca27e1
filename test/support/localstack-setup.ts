import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { variablesFor } from "../../lib/localstack/variables.ts";
import { bootstrap, deploy } from "./cdk.ts";
import { project as checkout } from "./folders.ts";
import { startLocalStack } from "./localstack.ts";
import { pathWithQuickJava } from "./quick-java.ts";

/**
 * Gives the "localstack" tests one LocalStack, and runs only when some of them are selected.
 * WINDROW_TEST_LOCALSTACK names the port of a running one to use instead.
 */
export default async function setUp(project) {
  const port = process.env.WINDROW_TEST_LOCALSTACK;
  const PATH = pathWithQuickJava(join(checkout, "node_modules/.cache/quick-java"));
  const { variables, stop } = port ? await running(port) : await startLocalStack({ PATH });
  project.provide("variables", variables);
  // On a LocalStack that others use too, each checkout has a stack of its own.
  const name = port ? `Windrow-${basename(checkout).replace(/[^a-z0-9]/gi, "")}` : "Windrow";
  try {
    project.provide("stack", await deployFor(project.vitest.state.getPaths(), name, variables.AWS_ENDPOINT_URL));
  } catch (error) {
    await stop?.();
    throw error;
  }
  return () => stop?.();
}

/** Deploys the stack if one of the test `files` imports it, and with Java if one of those is about Java. */
async function deployFor(files, name, endpoint) {
  const users = files.filter((file) => readFileSync(file, "utf8").includes("support/stack.ts"));
  if (users.length === 0) return undefined;
  const java = users.some((file) => /java/.test(relative(checkout, file)));
  await bootstrap(endpoint);
  return deploy(name, ["-c", `java=${java}`], endpoint);
}

async function running(port) {
  const endpoint = `http://127.0.0.1:${port}`;
  await fetch(`${endpoint}/_localstack/health`).catch(() => {
    throw new Error(`WINDROW_TEST_LOCALSTACK is ${port}, but nothing answers at ${endpoint}.`);
  });
  return { variables: variablesFor(endpoint) };
}
