// Runs before every "localstack" test file, after isolate.ts: points the AWS SDK and `cdk` at the LocalStack.
import { inject } from "vitest";

Object.assign(process.env, inject("variables"));
