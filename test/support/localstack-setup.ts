import { variablesFor } from "../../lib/localstack/variables.ts";
import { startLocalStack } from "./localstack.ts";

/**
 * Gives the "localstack" tests one LocalStack, and runs only when some of them are selected.
 * WINDROW_TEST_LOCALSTACK names the port of a running one to use instead.
 */
export default async function setUp(project) {
  const port = process.env.WINDROW_TEST_LOCALSTACK;
  const { variables, stop } = port ? await running(port) : await startLocalStack();
  project.provide("variables", variables);
  return () => stop?.();
}

async function running(port) {
  const endpoint = `http://127.0.0.1:${port}`;
  await fetch(`${endpoint}/_localstack/health`).catch(() => {
    throw new Error(`WINDROW_TEST_LOCALSTACK is ${port}, but nothing answers at ${endpoint}.`);
  });
  return { variables: variablesFor(endpoint) };
}
